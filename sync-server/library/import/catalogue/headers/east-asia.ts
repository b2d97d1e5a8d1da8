import type { Vocabulary } from "./vocabulary.ts";

const simplifiedChinese: Vocabulary = {
  title: "书名, 题名, 正题名, 图书名称, 书籍名称, 标题 ? 图书",
  name: "名称",
  subtitle: "副标题, 副题名, 副书名",
  volume: "卷, 卷号, 卷次, 册次, 分册号, 卷册",
  author: "作者, 著者, 责任者, 第一责任者, 编著者",
  editor: "编者, 主编",
  year: "出版年, 出版年份, 出版年月, 出版日期, 出版时间, 年份",
  isbn: "书号, 标准书号, 国际标准书号",
  subjects: "主题, 主题词, 类别, 分类, 标签, 关键词",
  description: "内容简介, 简介, 内容提要, 摘要, 提要 ? 描述",
  publisher: "出版社, 出版者, 出版单位",
  shelf: "索书号, 书架, 架位, 馆藏地, 存放位置, 位置 ? 分类号",
  copies: "数量, 册数, 复本数, 复本, 馆藏数量",
  barcode: "条码, 条形码, 条码号 ? 登录号, 财产号",
  series: "丛书, 丛书名, 系列",
  edition: "版次, 版本, 语种, 语言, 译者",
  bookkeeping: "序号, 编号, 价格, 定价, 单价, 金额, 备注, 状态, 入库日期, 购买日期",
};

const traditionalChinese: Vocabulary = {
  title: "書名, 題名, 正題名, 圖書名稱, 書籍名稱, 標題",
  name: "名稱",
  subtitle: "副標題, 副題名, 副書名",
  volume: "卷號, 冊次, 集數",
  author: "責任者",
  editor: "編者, 主編",
  year: "出版時間",
  isbn: "國際標準書號",
  subjects: "主題, 類別, 分類, 標籤, 關鍵字",
  description: "內容簡介, 簡介, 內容摘要",
  publisher: "出版商, 出版單位",
  shelf: "索書號, 書架, 館藏地 ? 分類號",
  copies: "數量, 冊數, 複本數",
  barcode: "條碼, 條碼號 ? 登錄號",
  series: "叢書, 叢書名",
  edition: "語言, 譯者",
  bookkeeping: "序號, 編號, 價格, 定價, 備註, 狀態",
};

const japanese: Vocabulary = {
  title: "タイトル, 本のタイトル, 図書名, 書籍名, 資料名",
  subtitle: "サブタイトル, 副題",
  volume: "巻, 巻数, 巻次, 巻号",
  author: "著者名, 作者名, 著作者, 責任表示",
  year: "発行年, 刊行年, 出版日, 発行日, 発売日, 発行年月, 出版年月日",
  subjects: "件名, ジャンル, カテゴリ, カテゴリー, タグ, キーワード",
  description: "内容紹介, あらすじ, 概要, 要約, 要旨 ? 説明",
  publisher: "出版社名, 発行所, 発行者, 版元",
  shelf: "請求記号, 棚, 配架場所, 所在, 場所 ? 分類番号, 分類記号, NDC",
  copies: "冊数, 部数, 所蔵数",
  barcode: "バーコード, バーコード番号, 資料番号, 資料コード ? 登録番号, 蔵書番号, 受入番号",
  series: "シリーズ, シリーズ名",
  edition: "版, 版表示, 言語, 訳者",
  bookkeeping: "番号, 価格, 定価, 備考, メモ, 状態, 受入日, 購入日, 登録日",
};

const korean: Vocabulary = {
  title: "제목, 서명, 도서명, 책 제목, 책 이름, 자료명, 표제",
  subtitle: "부제, 부제목, 부서명",
  volume: "권, 권차, 권호",
  author: "저자, 지은이, 저자명, 작가, 글쓴이, 저작자",
  editor: "엮은이, 편자",
  year: "발행년도, 발행연도, 발행년, 출판년도, 출판연도, 출판년, 발행일, 출판일, 출간일",
  isbn: "국제표준도서번호",
  subjects: "주제, 주제어, 분류, 분야, 장르",
  description: "책 소개, 줄거리, 요약, 초록 ? 설명",
  publisher: "출판사, 발행처, 발행자, 펴낸곳",
  shelf: "청구기호, 서가, 위치, 소장 위치 ? 분류기호, 분류번호",
  copies: "수량, 권수, 부수, 복본수, 도서 권수",
  barcode: "바코드 ? 등록번호",
  series: "총서, 총서명, 시리즈",
  edition: "판, 판차, 언어, 옮긴이, 역자",
  bookkeeping: "번호, 순번, 연번, 가격, 정가, 비고, 상태, 등록일, 구입일",
};

const indonesianAndMalay: Vocabulary = {
  title: "judul, judul buku, nama buku, tajuk, tajuk buku ? buku",
  name: "nama",
  subtitle: "anak judul, subjudul",
  volume: "jilid",
  author: "pengarang, penulis, nama pengarang, nama penulis",
  editor: "penyunting, penyusun",
  year: "tahun, tahun terbit, tahun terbitan, tahun penerbitan, thn terbit",
  subjects: "subjek, subyek, topik, perkara",
  description: "ringkasan, abstrak ? deskripsi",
  publisher: "penerbit, nama penerbit",
  shelf:
    "nomor panggil, no. panggil, nombor panggilan, no. panggilan, rak, lokasi ? klasifikasi, no. klasifikasi",
  copies: "jumlah, jumlah buku, jumlah eksemplar, eksemplar, jml, bilangan naskhah, kuantiti",
  barcode: `kode eksemplar, kode batang, kod bar
    ? nomor induk, no. induk, nomor inventaris, no. inventaris, nombor perolehan, no. perolehan`,
  series: "judul seri, siri",
  edition: "edisi, bahasa, penerjemah",
  bookkeeping:
    "nomor, no. urut, bil, harga, keterangan, ket, catatan, kondisi, sumber, asal, tanggal, tarikh",
};

const vietnamese: Vocabulary = {
  title: "tên sách, nhan đề, tựa sách, tựa đề, tiêu đề, tên tài liệu, tên tác phẩm",
  subtitle: "phụ đề",
  volume: "tập, tập số",
  author: "tác giả, tên tác giả",
  editor: "chủ biên",
  year: "năm xuất bản, năm XB ? năm",
  subjects: "chủ đề, thể loại, từ khóa",
  description: "tóm tắt, tóm tắt nội dung ? mô tả",
  publisher: "nhà xuất bản, NXB, nhà XB",
  shelf: "ký hiệu xếp giá, kệ, kệ sách, vị trí ? môn loại",
  copies: "số lượng, số bản, SL",
  barcode: "mã vạch ? số đăng ký cá biệt, số ĐKCB",
  series: "tùng thư",
  edition: "lần xuất bản, ngôn ngữ, dịch giả",
  bookkeeping: "STT, số thứ tự, giá, giá tiền, đơn giá, ghi chú, tình trạng, ngày nhập",
};

const thai: Vocabulary = {
  title: "ชื่อเรื่อง, ชื่อหนังสือ",
  volume: "เล่มที่ ? เล่ม",
  author: "ผู้แต่ง, ชื่อผู้แต่ง, ผู้เขียน, ชื่อผู้เขียน",
  editor: "บรรณาธิการ",
  year: "ปีที่พิมพ์, ปีพิมพ์, ปีที่ตีพิมพ์",
  subjects: "หัวเรื่อง, หมวดหมู่, หมวด, ประเภท",
  description: "เรื่องย่อ, บทคัดย่อ, สาระสังเขป ? คำอธิบาย",
  publisher: "สำนักพิมพ์",
  shelf: "เลขเรียกหนังสือ, ชั้นวาง ? เลขหมู่",
  copies: "จำนวน, จำนวนเล่ม",
  barcode: "บาร์โค้ด ? เลขทะเบียน",
  series: "ชื่อชุด",
  edition: "ครั้งที่พิมพ์, พิมพ์ครั้งที่, ภาษา, ผู้แปล",
  bookkeeping: "ลำดับ, ลำดับที่, ราคา, หมายเหตุ, สถานะ",
};

export const eastAsian = [
  simplifiedChinese,
  traditionalChinese,
  japanese,
  korean,
  indonesianAndMalay,
  vietnamese,
  thai,
];
