// The codecs and digests against Node's own on seeded data, and the library where Node's modules are absent.
import { createHash, createHmac } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, importText, ori2js } from "../support/programs.js";

const SETTINGS = { seed: 4648, numRuns: 200 };
const bytes = fc.uint8Array({ maxLength: 300, size: "max" });

const library = await importText(`
use std.crypto { HashAlgorithm, constant_time_eq, hash_hex, hash_password, hmac, verify_password, Crypto }
use std.encoding.base64
use std.encoding.hex
let $algorithms = [Sha256, Sha512, Sha1, Md5]
pub @digests (data: [byte]) -> [str] = $algorithms.map(one -> hash_hex(data, one))
pub @codes (key: [byte], data: [byte]) -> [str] = $algorithms.map(one -> hex.encode(hmac(key, data, one)))
pub @same (a: str, b: str) -> bool = constant_time_eq(a, b)
pub @encoded (data: [byte]) -> [str] = [base64.encode(data), base64.encode_url(data, pad: false), hex.encode(data)]
pub @decoded (text: str) -> [str] = [base64.decode(text), base64.decode_url(text), hex.decode(text)].map(one -> one.map_or("refused", hex.encode))
pub @stored (password: str) -> (str, bool) = { let hash = hash_password(password); (hash, verify_password(password, hash)) }`);

const ENCODINGS = ["base64", "base64url", "hex"];
const ALGORITHMS = ["sha256", "sha512", "sha1", "md5"];

test("encoding agrees with Node's, and decoding undoes it", () => {
  const agrees = (data) => {
    const texts = ENCODINGS.map((name) => Buffer.from(data).toString(name));
    assert.equal(library.encoded([...data]), texts);
    for (const [at, text] of texts.entries()) assert.is(library.decoded(text)[at], texts[2]);
  };
  fc.assert(fc.property(bytes, agrees), SETTINGS);
});

test("base64 decodes only what encoding could have given", () => {
  const isStrict = (text) => {
    const lenient = Buffer.from(text, "base64");
    assert.is(library.decoded(text)[0], lenient.toString("base64") === text ? lenient.toString("hex") : "refused");
  };
  const texts = fc.string({ unit: fc.constantFrom(..."AAQgw+/==- "), maxLength: 8 });
  fc.assert(fc.property(texts, isStrict), { ...SETTINGS, numRuns: 3000 });
});

test("without node:crypto, the digests agree with it at every length around a block's end", () => {
  const { getBuiltinModule } = process;
  process.getBuiltinModule = undefined;
  try {
    for (let length = 0; length <= 260; length++) {
      const data = Uint8Array.from({ length }, (_, at) => at * 131 + length);
      const key = data.subarray(0, 140);
      const digests = ALGORITHMS.map((name) => createHash(name).update(data).digest("hex"));
      const codes = ALGORITHMS.map((name) => createHmac(name, key).update(data).digest("hex"));
      assert.equal([library.digests([...data]), library.codes([...key], [...data])], [digests, codes]);
    }
    assert.equal([library.same("ab", "ab"), library.same("ab", "bb")], [true, false]);
    assert.throws(() => library.stored("a"), /needs Node/);
  } finally {
    process.getBuiltinModule = getBuiltinModule;
  }
});

test("a password's hash names its costs, and verifies", () => {
  const [hash, verifies] = library.stored("né");
  assert.match(hash, /^\$scrypt\$ln=17,r=8,p=1\$[\w+/]{22}\$[\w+/]{43}$/);
  assert.ok(verifies);
});

test("a bundle for browsers runs without Node, and holds only what it uses", async () => {
  const source = `use std.crypto { sha256_hex }
use std.net.http { Http, Response }
use std.net.url { Url }
use std.process { Command }
use std.text.regex { Regex }
use std.args { Parser }
@main () -> void = {
    print(sha256_hex("abc").take(8));
    print(Regex.new("b+").unwrap().replace(Url.parse("http://a/bb").unwrap().path, Response.new(200, Command.new("x").program).body))
}`;
  const cwd = folderWith({ "a.ori": source });
  assert.is(ori2js(["build", "a.ori", "--bundle", "--platform", "browser", "--out-dir", "."], { cwd }).stderr, "");
  const code = readFileSync(join(cwd, "a.mjs"), "utf8");
  for (const unused of ["createServer", "child_process", "scrypt", "Usage:", "fetch("]) assert.not.match(code, unused);
  const lines = [];
  const page = { console: { log: (line) => lines.push(line) }, TextEncoder, TextDecoder, URL };
  await runInNewContext(`(async () => {${code.replace(/^export \{[^}]*\};/m, "")}})()`, page);
  assert.equal(lines, ["ba7816bf", "/x"]);
});

test.run();
