// The page's own words, in English and in Uyghur.

/** Queries to try in a Uyghur archive, in the order of each language's `examples`. */
export const UYGHUR_QUERIES = [
  "كىتاب",
  '"ياخشى كىتاب"',
  "كىتاب*",
  "*خان*",
  "كىتاپ~",
  "چاي نان",
  "چاي OR نان",
  "چاي -نان",
  "from:Rustem",
  "chat:ئائىلە",
  "date:2024-02..2024-03",
];

/** The same for any other archive. */
export const OTHER_QUERIES = [
  "book",
  '"good book"',
  "book*",
  "*shop*",
  "boook~",
  "tea bread",
  "tea OR bread",
  "tea -bread",
  "from:Rustem",
  "chat:family",
  "date:2024-02..2024-03",
];

/** @param {number} count */
const digits = (count) => count.toLocaleString("en");

const en = {
  name: "boghum",
  otherLanguage: "ئۇيغۇرچە",
  theme: "Light or dark",
  search: "Search messages",
  help: "How to search",
  close: "Close",
  sort: "Order",
  byRelevance: "Best first",
  byDate: "Newest first",
  chart: "Hits over time",
  peak: "Most",
  pages: "Pages",
  previous: "Previous",
  next: "Next",
  conversation: "Conversation",
  earlier: "Earlier messages",
  later: "Later messages",
  showAll: "Show all",
  cut: "This message is too long to show whole. The command boghum export prints all of it.",
  nothing: "Nothing matches. Try fewer words, or put * after the beginning of a word.",
  filters: "Filters",
  removeFilter: "Remove this filter",
  filterHelp:
    "Click a sender, a chat, a date or a bar of the chart to filter by it. Times are in UTC.",
  moveKeys: "Move between hits",
  badQuery: "This query cannot be read",
  failed: "That did not work",
  tooLong: "This query is too long",
  unreachable: "The server does not answer. Start boghum serve again, then press Enter.",
  field: { from: "From", chat: "Chat", date: "Date" },
  only: { from: "Only this sender", chat: "Only this chat", date: "Only this day (UTC)" },
  /** @param {number} count */
  hits: (count) => `${digits(count)} ${count === 1 ? "hit" : "hits"}`,
  /** @param {number} count */
  size: (count) => `This archive holds ${digits(count)} ${count === 1 ? "message" : "messages"}.`,
  /** The first example's meaning where the archive is not Uyghur. */
  plainWord: "Messages with this word",
  examples: [
    "The word in all its forms, in Arabic, Latin or Cyrillic script",
    "Exactly these words, in this order",
    "Words that begin so",
    "Words with this part",
    "The word, give or take one letter",
    "Both words",
    "Either word",
    "The first word without the second",
    "From this sender",
    "In this chat",
    "In a year, a month, a day or a span of them",
  ],
  /** @type {[RegExp, string][]} The commonest of the server's causes, which come in English. */
  causes: [],
};

/** @type {typeof en} */
const ug = {
  name: "بوغۇم",
  otherLanguage: "English",
  theme: "يورۇق ياكى قاراڭغۇ",
  search: "ئۇچۇر ئىزدەش",
  help: "ئىزدەش ئۇسۇلى",
  close: "تاقاش",
  sort: "تەرتىپ",
  byRelevance: "ئەڭ ماس",
  byDate: "ئەڭ يېڭى",
  chart: "ۋاقىت بويىچە",
  peak: "ئەڭ كۆپ",
  pages: "بەتلەر",
  previous: "ئالدىنقى بەت",
  next: "كېيىنكى بەت",
  conversation: "سۆھبەت",
  earlier: "ئىلگىرىكى ئۇچۇرلار",
  later: "كېيىنكى ئۇچۇرلار",
  showAll: "تولۇق كۆرۈش",
  cut: "بۇ ئۇچۇر بەك ئۇزۇن بولغاچقا تولۇق كۆرسىتىلمىدى. تولۇقىنى boghum export بۇيرۇقى چىقىرىپ بېرىدۇ.",
  nothing:
    "ماس ئۇچۇر تېپىلمىدى. سۆزلەرنى ئازايتىپ ياكى سۆزنىڭ بېشىنى يېزىپ، كەينىگە * قوشۇپ سىناڭ.",
  filters: "سۈزگۈچلەر",
  removeFilter: "بۇ سۈزگۈچنى ئېلىۋېتىش",
  filterHelp:
    "سۈزۈش ئۈچۈن ئەۋەتكۈچى، پاراڭ، چېسلا ياكى دىئاگرامما تۈۋرۈكىنى چېكىڭ. ۋاقىتلار UTC بويىچە.",
  moveKeys: "نەتىجىلەر ئارىسىدا يۆتكىلىش",
  badQuery: "ئىزدەش ئىپادىسىدە خاتالىق بار",
  failed: "مەشغۇلات مەغلۇپ بولدى",
  tooLong: "ئىزدەش ئىپادىسى بەك ئۇزۇن",
  unreachable: "مۇلازىمېتىر جاۋاب بەرمىدى. boghum serve نى قايتا قوزغىتىپ، Enter نى بېسىڭ.",
  field: { from: "ئەۋەتكۈچى", chat: "پاراڭ", date: "چېسلا" },
  only: { from: "پەقەت مۇشۇ ئەۋەتكۈچى", chat: "پەقەت مۇشۇ پاراڭ", date: "پەقەت مۇشۇ كۈن (UTC)" },
  hits: (count) => `${digits(count)} نەتىجە`,
  size: (count) => `بۇ ئارخىپتا ${digits(count)} ئۇچۇر بار.`,
  plainWord: "مۇشۇ سۆز بار ئۇچۇرلار",
  examples: [
    "سۆزنىڭ بارلىق شەكىللىرى، ئەرەب، لاتىن ياكى كىرىل يېزىقىدا",
    "دەل مۇشۇ سۆزلەر، مۇشۇ تەرتىپتە",
    "مۇشۇنداق باشلىنىدىغان سۆزلەر",
    "ئىچىدە مۇشۇ بۆلەك بار سۆزلەر",
    "كۆپ بولغاندا بىر ھەرپى پەرقلىنىدىغان سۆزلەر",
    "ھەر ئىككى سۆز",
    "ئىككى سۆزنىڭ بىرى",
    "بىرىنچى سۆز بار، ئىككىنچىسى يوق",
    "مۇشۇ كىشى ئەۋەتكەن ئۇچۇرلار",
    "مۇشۇ پاراڭدىكى ئۇچۇرلار",
    "يىل، ئاي، كۈن ياكى ۋاقىت ئارىلىقى بويىچە",
  ],
  causes: [
    [/bracket is never closed/, "بۇ تىرناق يېپىلمىغان"],
    [/bracket closes nothing/, "بۇ تىرناق ئېچىلمىغان"],
    [/brackets are empty/, "تىرناقنىڭ ئىچى قۇرۇق"],
    [/quote is never closed/, "بۇ قوش تىرناق يېپىلمىغان"],
    [/needs a term after it/, "بۇنىڭ كەينىگە بىر سۆز يېزىڭ"],
    [/need a term before them/, "بۇنىڭ ئالدىغا بىر سۆز يېزىڭ"],
    [/needs a name/, "بۇنىڭ كەينىگە بىر ئىسىم يېزىڭ"],
    [/needs a date/, "بۇنىڭ كەينىگە چېسلا يېزىڭ"],
    [/no word to search for/, "ئىزدەيدىغان سۆز يوق. تىنىش بەلگىلىرى ئىزدەلمەيدۇ"],
  ],
};

export const LABELS = { en, ug };
