// indexer.ori as a JavaScript programmer would write it.

class Scanner {
  constructor(text) {
    this.text = text;
    this.at = 0;
  }

  word() {
    const { text } = this;
    while (text[this.at] === " " || text[this.at] === ".") this.at++;
    const start = this.at;
    while (this.at < text.length && text[this.at] !== " " && text[this.at] !== ".") this.at++;
    return this.at === start ? undefined : text.slice(start, this.at).toLowerCase();
  }
}

class Index {
  postings = new Map();
  words = 0;

  of(word) {
    return this.postings.get(word) ?? [];
  }

  add(document, text) {
    const scanner = new Scanner(text);
    for (let position = 0, word = scanner.word(); word !== undefined; position++, word = scanner.word()) {
      const postings = this.postings.get(word);
      if (postings) postings.push({ document, position });
      else this.postings.set(word, [{ document, position }]);
      this.words++;
    }
  }

  documents(word) {
    return new Set(this.of(word).map((posting) => posting.document));
  }

  both(first, second) {
    const others = this.documents(second);
    return [...this.documents(first)].filter((document) => others.has(document)).length;
  }

  phrases(first, second) {
    const starts = new Set(this.of(first).map((one) => one.document * 1000 + one.position));
    return this.of(second).filter((one) => starts.has(one.document * 1000 + one.position - 1)).length;
  }
}

const wordFor = (number) => `w${(number * number) % 3001}`;

function document(id) {
  let seed = id * 7 + 1;
  let text = "";
  for (let at = 0; at < 60; at++) {
    seed = (seed * 48271) % 2147483647;
    const word = wordFor(seed % (1 + (Math.floor(seed / 7) % 1500)));
    text += at % 12 === 0 ? word.toUpperCase() : word;
    text += at % 12 === 11 ? ". " : " ";
  }
  return text;
}

const size = Number(process.argv[2] ?? 8000);
const index = new Index();
for (let id = 0; id < size; id++) index.add(id, document(id));
let [together, adjacent] = [0, 0];
for (let query = 0; query < 150; query++) {
  const [first, second] = [wordFor(query), wordFor(query * 3 + 1)];
  together += index.both(first, second);
  adjacent += index.phrases(first, second);
}
console.log(`indexer ${index.words} ${index.postings.size} ${together} ${adjacent}`);
