import type { Vocabulary } from "./vocabulary.ts";

const spanish: Vocabulary = {
  title: "título, título del libro, nombre del libro, título de la obra ? libro, obra",
  name: "nombre",
  subtitle: "subtítulo",
  volume: "volumen, tomo",
  author: "autor, autores, autora, autor/a, autor/es, nombre del autor, escritor",
  "co-author": "coautor, coautores, otros autores",
  "last-name": "apellido, apellidos",
  year: "año, año de publicación, año de edición, fecha de publicación, fecha de edición ? fecha",
  subjects: "materia, materias, tema, temas, género, categoría, palabras clave",
  description: "resumen, sinopsis ? descripción",
  publisher: "editorial, casa editorial",
  shelf: "signatura, signatura topográfica, estante, estantería, ubicación ? clasificación",
  copies: "ejemplares, número de ejemplares, nº de ejemplares, nº ejemplares, cantidad, copias, unidades",
  barcode: "código de barras ? número de registro, nº de registro, nº registro, número de inventario",
  series: "serie, colección",
  edition: "edición, idioma, traductor",
  bookkeeping: `número, precio, estado, observaciones, notas, donante, procedencia, ejemplar, fecha de compra,
    fecha de ingreso, fecha de adquisición`,
};

const portuguese: Vocabulary = {
  title: "título do livro, nome do livro, título da obra ? livro",
  name: "nome",
  author: "autoria, nome do autor",
  "last-name": "sobrenome, apelido",
  year: "ano de publicação, ano de edição, ano da edição, data de publicação",
  subjects: "assunto, assuntos, palavras-chave",
  description: "resumo, sinopse ? descrição",
  publisher: "editora",
  shelf: "número de chamada, nº de chamada, cota, prateleira, localização ? classificação, cdd, cdu",
  copies: "quantidade, exemplares, número de exemplares, nº de exemplares, qtd, qtde",
  barcode: "? tombo, número de tombo, nº de tombo, nº tombo, número do tombo, número de registo",
  series: "coleção",
  edition: "edição, língua, tradutor",
  bookkeeping:
    "preço, valor, observações, obs, situação, doador, exemplar, data de aquisição, data de entrada",
};

const french: Vocabulary = {
  title: "titre, titre du livre, titre de l'ouvrage, intitulé ? livre, ouvrage",
  subtitle: "sous-titre, complément du titre",
  volume: "tome, numéro de tome, n° de tome",
  author: "auteur, auteurs, auteure, autrice, nom de l'auteur",
  "co-author": "coauteur, coauteurs, autres auteurs",
  "first-name": "prénom, prénom de l'auteur, prénom auteur",
  year: `année, année de publication, année d'édition, année de parution, date de publication, date de parution,
    date d'édition, parution`,
  subjects: "sujet, sujets, catégorie, thème, thèmes, mots-clés",
  description: "résumé, quatrième de couverture ? descriptif",
  publisher: "éditeur, éditeurs, maison d'édition",
  shelf: "cote, étagère, rayon, emplacement, localisation",
  copies: "exemplaires, nombre d'exemplaires, nb d'exemplaires, nb exemplaires, quantité, qté",
  barcode: "code-barres, code-barre, code à barres ? numéro d'inventaire, n° d'inventaire, n° inventaire",
  edition: "langue, traducteur, illustrateur",
  bookkeeping: "n°, prix, état, remarques, commentaire, donateur, date d'achat, date d'acquisition",
};

const german: Vocabulary = {
  title: "Titel, Buchtitel, Haupttitel ? Buch",
  subtitle: "Untertitel, Titelzusatz",
  volume: "Band, Bd., Bandnummer, Band-Nr. ? Teil, Heft",
  author: "Autorin, Autoren, Autor:innen, Verfasser, Verfasserin",
  "co-author": "Mitautor, weitere Autoren",
  editor: "Herausgeber, Hrsg.",
  "first-name": "Vorname",
  "last-name": "Nachname",
  year: "Jahr, Erscheinungsjahr, Erscheinungsdatum, erschienen ? Datum",
  subjects: "Schlagwörter, Schlagworte, Schlagwort, Kategorie, Thema, Sachgebiet, Interessenkreis",
  description: "Inhaltsangabe, Zusammenfassung, Klappentext, Kurzbeschreibung ? Beschreibung",
  publisher: "Verlag",
  shelf: "Standort, Signatur, Regal ? Systematik",
  copies: "Exemplare, Anzahl, Anzahl Exemplare, Stückzahl, Menge ? Bestand",
  barcode: "Strichcode, Mediennummer ? Inventarnummer, Inventar-Nr., Zugangsnummer",
  series: "Reihe",
  edition: "Auflage, Ausgabe, Sprache, Übersetzer, Medienart",
  bookkeeping: "Nummer, lfd. Nr., Preis, Zustand, Bemerkung, Bemerkungen, Spender, Kaufdatum, Zugangsdatum",
};

const italian: Vocabulary = {
  title: "titolo, titolo del libro",
  subtitle: "sottotitolo",
  author: "autore, autori",
  editor: "curatore, a cura di",
  "last-name": "cognome",
  year: "anno, anno di pubblicazione, anno di edizione, data di pubblicazione",
  subjects: "genere, soggetto, soggetti, argomento",
  description: "riassunto, trama, sinossi ? descrizione",
  publisher: "editore, casa editrice",
  shelf: "collocazione, scaffale, segnatura",
  copies: "copie, numero di copie, numero copie, n. copie, quantità, esemplari",
  barcode: "codice a barre ? inventario, numero di inventario, n. inventario",
  series: "collana",
  edition: "edizione, traduttore",
  bookkeeping: "n., prezzo, stato, data di acquisto",
};

const russian: Vocabulary = {
  title: "название, заглавие, название книги, наименование книги ? книга",
  name: "наименование",
  subtitle: "подзаголовок",
  volume: "том, номер тома, часть ? выпуск",
  author: "автор, авторы, автор книги, ФИО автора",
  "co-author": "соавтор, соавторы",
  editor: "редактор, составитель",
  year: "год, год издания, год выпуска, дата издания",
  subjects: "жанр, тема, тематика, категория, предмет, раздел, ключевые слова",
  description: "аннотация, краткое содержание ? описание",
  publisher: "издательство, издатель, изд-во",
  shelf: "шифр, полка, стеллаж, место хранения ? ББК, УДК",
  copies: "количество, кол-во, количество экземпляров, кол-во экз., экземпляров, экз.",
  barcode: "штрихкод ? инвентарный номер, инв. номер, инв. №",
  series: "серия",
  edition: "издание, язык, переводчик",
  bookkeeping: "номер, № п/п, цена, стоимость, сумма, состояние, примечание, дата поступления",
};

const turkish: Vocabulary = {
  title: "başlık, kitap adı, kitabın adı, eser adı, eserin adı, kitap ismi ? kitap, eser",
  name: "adı",
  subtitle: "alt başlık",
  volume: "cilt, cilt no",
  author: "yazar, yazarı, yazarlar, yazar adı, yazarın adı",
  year: "yıl, yayın yılı, basım yılı, yayın tarihi, basım tarihi",
  subjects: "konu, konusu, tür, türü, kategori",
  description: "özet, kitap özeti, arka kapak yazısı",
  publisher: "yayınevi, yayıncı, yayınevi adı",
  shelf: "raf, raf no, yer numarası, yer no",
  copies: "adet, adedi, kopya sayısı, nüsha sayısı, miktar",
  barcode: "barkod, barkod no ? demirbaş no, demirbaş numarası",
  series: "seri, dizi",
  edition: "baskı, dil, çevirmen",
  bookkeeping: "sıra, sıra no, fiyat, fiyatı, durum, açıklama",
};

const dutch: Vocabulary = {
  subtitle: "ondertitel",
  volume: "deel",
  author: "schrijver",
  "first-name": "voornaam",
  "last-name": "achternaam",
  year: "jaar, jaar van uitgave",
  subjects: "onderwerp, trefwoorden",
  description: "samenvatting ? beschrijving, omschrijving",
  publisher: "uitgever, uitgeverij",
  shelf: "kast, locatie",
  copies: "aantal, exemplaren",
  bookkeeping: "prijs, opmerkingen",
};

const nordic: Vocabulary = {
  title: "tittel, nimeke",
  author: "forfatter, författare, tekijä",
  year: "utgivningsår, utgivelsesår, udgivelsesår, julkaisuvuosi, vuosi",
  description: "sammanfattning, sammendrag, tiivistelmä ? beskrivning, beskrivelse, kuvaus",
  publisher: "forlag, kustantaja",
  shelf: "hylla, hylle, hylde, hylly",
  copies: "antal, antall",
  bookkeeping: "pris, hinta",
};

const centralEuropean: Vocabulary = {
  title: "tytuł, název, cím",
  volume: "tom, svazek, kötet",
  author: "autorzy, szerző",
  year: "rok, rok wydania, rok vydání, kiadás éve",
  description: "streszczenie, anotace, ismertető ? opis, popis, leírás",
  publisher: "wydawnictwo, wydawca, nakladatelství, kiadó",
  shelf: "sygnatura",
  copies: "ilość, liczba egzemplarzy, počet, példányszám",
  bookkeeping: "lp., cena, uwagi",
};

const ukrainian: Vocabulary = {
  title: "назва, назва книги",
  year: "рік, рік видання",
  description: "анотація ? опис",
  publisher: "видавництво",
  copies: "кількість",
  bookkeeping: "ціна",
};

const greek: Vocabulary = {
  title: "τίτλος",
  volume: "τόμος",
  author: "συγγραφέας",
  year: "έτος, έτος έκδοσης",
  description: "περίληψη ? περιγραφή",
  publisher: "εκδότης, εκδόσεις",
  copies: "αντίτυπα",
  bookkeeping: "α/α, τιμή",
};

export const european = [
  german,
  french,
  spanish,
  portuguese,
  italian,
  dutch,
  nordic,
  centralEuropean,
  turkish,
  russian,
  ukrainian,
  greek,
];
