// std.net.http against a server in this process.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { brotliCompressSync, deflateRawSync, gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { configurationFor, findSources, runTests } from "../dist/internals.js";
import { folderWith, renderAll } from "./support/programs.js";

let [abandoned, misdirected] = [0, 0];

const typed = (type, hex) => (_, response) =>
  response.writeHead(200, { "Content-Type": type }).end(Buffer.from(hex, "hex"));
const coded = (coding, bytes) => (_, response) => response.writeHead(200, { "Content-Encoding": coding }).end(bytes);
const redirect = (status, Location) => (_, response) => response.writeHead(status, { Location }).end();
/** The same routes on another port, which is another origin. */
let elsewhere;

const ROUTES = {
  async "/echo"(request, response) {
    const { method, headers } = request;
    response.setHeader("Set-Cookie", ["a=1", "b=2"]);
    response.end(JSON.stringify([method, headers["x-name"] ?? "", await text(request)]));
  },
  "/moved": (_, response) => response.writeHead(302, { Location: "/echo" }).end(),
  "/missing": (_, response) => response.writeHead(404).end("no such page"),
  "/latin": (_, response) =>
    response.writeHead(200, { "Content-Type": "text/plain; charset=ISO-8859-1" }).end(Buffer.from([0xe9])),
  "/binary": (_, response) => response.end(Buffer.from([0xff])),
  "/1252": typed("text/plain; charset=windows-1252", "8a99"),
  "/unknown": typed("text/plain; charset=utf8mb4", "c3a9"),
  "/marked": typed("text/plain; charset=utf-16", "feff00e9"),
  "/gzip": coded("gzip", gzipSync("é")),
  "/deflate": coded("deflate", deflateRawSync("é")),
  "/br": coded("br", brotliCompressSync("é")),
  "/half": coded("gzip", gzipSync("some words ".repeat(50)).subarray(0, -10)),
  "/407": (_, response) => response.writeHead(407).end(),
  "/421": (_, response) => response.writeHead(421).end(String(++misdirected)),
  "/303": redirect(303, "/echo"),
  "/307": redirect(307, "/echo"),
  "/circle": redirect(302, "/circle"),
  "/here": redirect(302, "/who"),
  "/away": (request, response) => redirect(302, `${elsewhere}/who`)(request, response),
  "/who": ({ headers }, response) => response.end(headers.authorization ?? "nobody"),
  "/host": ({ headers }, response) => response.end(headers.host),
  "/cookies": (_, response) =>
    response.writeHead(200, { "Set-Cookie": ["a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT; Path=/", "b=2"] }).end(),
  "/reset": (request) => request.socket.destroy(),
  "/cut": (request, response) =>
    response.writeHead(200, { "Content-Length": 99 }).write("short", () => request.socket.end()),
  "/stalled": (_, response) => response.write("begun"),
  "/held": (_, response) => response.on("close", () => abandoned++),
  "/abandoned": (_, response) => response.end(String(abandoned)),
};

const program = (origin) => `
use std.net.http { Http, HttpError, Client, Method, Request, get, post, put, delete, request }
use std.async { sleep }

@at (path: str) -> str = "${origin}" + path
@echoed (req: Request) -> [str] uses Http = request(req).unwrap().json().unwrap()

@test_methods () -> void = assert_eq(
    [get(at("/moved")), post(at("/echo"), "né 🙂"), put(at("/echo"), "x"), delete(at("/echo"))].map(one -> one?.json()),
    [Ok(["GET", "", ""]), Ok(["POST", "", "né 🙂"]), Ok(["PUT", "", "x"]), Ok(["DELETE", "", ""])],
)

@test_headers () -> void = with Http = Client.new().header("X-Name", "client") in {
    let req = Request { method: PATCH, url: at("/echo"), headers: {}, body: Some("b") };
    assert_eq(echoed(req), ["PATCH", "client", "b"]);
    assert_eq(echoed(Request { ...req, headers: {"x-NAME": "own"} })[1], "own");
    assert_eq(get(at("/echo")).unwrap().headers["set-cookie"], Some("a=1, b=2"))
}

@test_any_status_is_a_response () -> void = assert_eq(get(at("/missing")).map(r -> (r.status, r.body)), Ok((404, "no such page")))

@test_encodings () -> void = {
    assert_eq(get(at("/latin")).unwrap().body, "é");
    assert_eq(get(at("/binary")), Err(ParseError("its body is not utf-8 text")))
}

@body (path: str) -> Result<str, HttpError> uses Http = Ok(get(at(path))?.body)

@test_labels_and_marks () -> void = assert_eq(["/1252", "/unknown", "/marked"].map(body), [Ok("Š™"), Ok("é"), Ok("é")])

@test_compression () -> void = {
    for path in ["/gzip", "/deflate", "/br"] do assert_eq(body(path), Ok("é"));
    assert(match body("/half") { Err(IoError(_)) -> true, _ -> false })
}

@test_requests_go_out_as_given () -> void = {
    assert_eq(get(at("/407")).unwrap().status, 407);
    assert_eq(post(at("/421"), "x").unwrap().body, "1");
    assert_eq(with Http = Client.new().header("Host", "shop.test") in body("/host"), Ok("shop.test"));
    assert_eq(get(at("/cookies")).unwrap().cookies(), ["a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT; Path=/", "b=2"])
}

@test_redirects () -> void = {
    assert_eq(post(at("/303"), "x").unwrap().json(), Ok(["GET", "", ""]));
    assert_eq(post(at("/307"), "x").unwrap().json(), Ok(["POST", "", "x"]));
    assert_eq(body("/circle"), Err(ConnectionFailed("redirect count exceeded")))
}

@test_credentials_go_to_their_server_alone () -> void = {
    let signed = path -> get(at(path).replace("//", "//ada:p%40ss@")).unwrap().body;
    assert_eq((signed("/here"), signed("/away")), ("Basic YWRhOnBAc3M=", "nobody"));
    assert_eq(get("ftp://ada:secret@127.0.0.1/"), Err(InvalidUrl("ftp://ada:***@127.0.0.1/")))
}

@test_failures () -> void = {
    for url in ["", "/relative", "data:,text"] do assert_eq(get(url), Err(InvalidUrl(url)));
    assert(match get(at("/reset")) { Err(ConnectionFailed(why)) -> why != "fetch failed", _ -> false });
    assert(match get(at("/cut")) { Err(IoError(_)) -> true, _ -> false });
    let split = Request { method: GET, url: at("/echo"), headers: {"a": "b\\r\\nc: d"}, body: None };
    assert(match request(split) { Err(IoError(why)) -> why.contains("invalid header"), _ -> false })
}

@test_the_time_limit_covers_the_body () -> void =
    assert_eq(with Http = Client.new().timeout(100ms) in get(at("/stalled")), Err(Timeout))

@test_tasks () -> void = {
    let bodies = parallel(tasks: for n in 0..3 yield () -> post(at("/echo"), str(n)).unwrap().json<[str]>().unwrap()[2]);
    assert_eq(bodies, [Ok("0"), Ok("1"), Ok("2")])
}

@test_cancelling_closes_the_connection () -> void = with Http = Client.new().timeout(1h) in {
    // On a busy machine a request may be cancelled before it is sent.
    while get(at("/abandoned")).unwrap().body == "0" do {
        assert_eq(timeout(op: get(at("/held")), after: 100ms), Err(Timeout));
        sleep(10ms)
    }
}

extern "js" from "data:text/javascript,export const mock = () => { globalThis.fetch = async (r) => new Response(r.method) }" {
    @mock () -> void
}

@test_a_replaced_fetch_is_used () -> void = { mock(); assert_eq(body("/missing"), Ok("GET")) }`;

test("requests, responses, failures and cancellation", async () => {
  const listening = async () => {
    const server = createServer((request, response) => ROUTES[request.url](request, response)).listen(0, "127.0.0.1");
    await once(server, "listening");
    return server;
  };
  const [server, other] = [await listening(), await listening()];
  elsewhere = `http://127.0.0.1:${other.address().port}`;
  const folder = folderWith({ "client.ori": program(`http://127.0.0.1:${server.address().port}`) });
  const results = [];
  try {
    await runTests(
      findSources([folder]),
      { configuration: configurationFor({}), optimize: true, seconds: 30, silent: true },
      {
        compiled: (_, unexpected) => results.push(...unexpected.map((one) => renderAll([one]))),
        finished: ({ name, status, message }) => results.push(status === "passed" ? status : `${name}: ${message}`),
      },
    );
  } finally {
    for (const one of [server, other]) one.close().closeAllConnections();
  }
  assert.equal(results, Array(14).fill("passed"));
});

test.run();
