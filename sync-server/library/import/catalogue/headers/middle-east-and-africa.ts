import type { Vocabulary } from "./vocabulary.ts";

const arabic: Vocabulary = {
  title: "العنوان, عنوان, عنوان الكتاب, اسم الكتاب ? الكتاب, كتاب",
  name: "الاسم",
  subtitle: "العنوان الفرعي",
  volume: "الجزء, المجلد, رقم الجزء, رقم المجلد",
  author: "المؤلف, اسم المؤلف, الكاتب, اسم الكاتب, المؤلفون, مؤلف, تأليف",
  editor: "المحرر",
  year: "سنة النشر, تاريخ النشر, عام النشر, سنة الطبع, سنة الإصدار, السنة",
  isbn: "ردمك, الترقيم الدولي, الرقم الدولي",
  subjects: "الموضوع, الموضوعات, موضوع, التصنيف, الفئة, القسم",
  description: "الملخص, ملخص, نبذة, نبذة عن الكتاب, المستخلص ? الوصف, وصف",
  publisher: "الناشر, دار النشر, اسم الناشر, ناشر",
  shelf: "الرف, رقم الرف, رقم الاستدعاء, رقم الطلب, الموقع ? رقم التصنيف",
  copies: "عدد النسخ, النسخ, الكمية, العدد",
  barcode: "الباركود, باركود ? رقم التسجيل, الرقم العام, رقم الجرد",
  series: "السلسلة",
  edition: "الطبعة, اللغة, المترجم, المحقق",
  bookkeeping: "م, الرقم, رقم, مسلسل, الرقم التسلسلي, السعر, الثمن, ملاحظات, الحالة, تاريخ الشراء",
};

const persian: Vocabulary = {
  title: "عنوان کتاب, نام کتاب",
  name: "نام",
  subtitle: "عنوان فرعی",
  volume: "جلد, شماره جلد",
  author: "نویسنده, نام نویسنده, نویسندگان, پدیدآور, پدیدآورنده",
  year: "سال انتشار, سال نشر, سال چاپ, تاریخ انتشار, سال",
  isbn: "شابک",
  subjects: "دسته‌بندی, ژانر",
  description: "چکیده, خلاصه, درباره کتاب",
  publisher: "انتشارات, نام ناشر",
  shelf: "قفسه, شماره قفسه, شماره بازیابی",
  copies: "تعداد, تعداد نسخه",
  barcode: "بارکد ? شماره ثبت",
  series: "فروست",
  edition: "نوبت چاپ, ویرایش, زبان, مترجم",
  bookkeeping: "ردیف, قیمت, توضیحات, وضعیت",
};

const urdu: Vocabulary = {
  title: "کتاب کا نام, کتاب کا عنوان",
  volume: "جلد نمبر, حصہ",
  author: "مصنف, مصنف کا نام, نام مصنف, مصنفین",
  editor: "مرتب",
  year: "سال اشاعت, سن اشاعت, سنہ اشاعت, اشاعت کا سال",
  subjects: "مضمون, زمرہ",
  description: "کتاب کا تعارف, تعارف",
  publisher: "پبلشر, ناشر کا نام",
  shelf: "الماری, شیلف",
  copies: "کاپیاں, نسخے",
  barcode: "بار کوڈ ? اندراج نمبر",
  edition: "ایڈیشن",
  bookkeeping: "نمبر شمار, کیفیت",
};

const swahili: Vocabulary = {
  title: "jina la kitabu, kichwa, kichwa cha kitabu, anwani ya kitabu ? kitabu",
  name: "jina",
  volume: "juzuu",
  author: "mwandishi, waandishi, jina la mwandishi, mtunzi",
  editor: "mhariri",
  year: "mwaka, mwaka wa kuchapishwa, mwaka wa uchapishaji",
  subjects: "somo, mada, aina",
  description: "muhtasari",
  publisher: "mchapishaji, wachapishaji",
  shelf: "rafu",
  copies: "nakala, idadi, idadi ya nakala, idadi ya vitabu",
  barcode: "msimbo pau ? namba ya usajili",
  edition: "toleo, lugha",
  bookkeeping: "na., namba, bei, maelezo, hali, tarehe",
};

export const middleEasternAndAfrican = [arabic, persian, urdu, swahili];
