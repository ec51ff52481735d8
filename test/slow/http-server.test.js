// The `Server` of std.net.http, against requests and handlers that misbehave.
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, ori2js } from "../support/programs.js";
import { whileServing } from "../support/serving.js";

const PROGRAM = `
use std.net.http { Http, Request, Response, Server }
use std.async { future, sleep }

@answer (req: Request) -> Response uses Async = match req.path() {
    "/panic" -> panic("a secret"),
    "/sleep" -> { sleep(1h); Response.new(200) },
    "/spin" -> loop { () },
    "/header" -> Response.new(200).with_header(req.query_param("name") ?? "x-echo", req.query_param("value") ?? ""),
    "/status" -> Response.new(99),
    "/length" -> Response.new(200, "whole").with_header("Content-Length", "1"),
    _ -> Response.new(200, req.body.debug()),
}

@main () -> void uses Http, Async = {
    let server = Server.bind("127.0.0.1:0").unwrap().max_body(8b);
    let hasty = Server.bind("127.0.0.1:0").unwrap().timeout(50ms);
    let other = future(() -> hasty.serve(answer));
    print(\`http://{server.local_addr()}\`);
    server.serve(req -> match req.url {
        "/hasty" -> Response.new(200, \`http://{hasty.local_addr()}\`),
        "/stop" -> { server.stop(); hasty.stop(); Response.new(200) },
        _ -> answer(req),
    }).unwrap();
    print(other.get().debug())
}`;

async function opened(origin, bytes) {
  const socket = connect(Number(new URL(origin).port), "127.0.0.1");
  await once(socket, "connect");
  socket.write(bytes, "latin1");
  return socket;
}

/** Sends one request as it is written, and gives the whole reply. */
async function raw(origin, start, rest = "\r\n") {
  return text(await opened(origin, `${start} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n${rest}`));
}

const statusOf = (reply) => Number(reply.split(" ")[1]);

test("each fault fails one request, and a stop does not wait for clients that stall", async () => {
  const { status, stdout, stderr } = await whileServing(
    [join(folderWith({ "a.ori": PROGRAM }), "a.ori")],
    async (origin) => {
      const failed = await raw(origin, "GET /panic");
      assert.equal([statusOf(failed), failed.includes("secret")], [500, false]);
      for (const query of [
        "value=a%0D%0Ax-forged:+1",
        "value=a%0Ax-forged:+1",
        "name=x-forged:+1%0D%0Aa",
        "value=%00",
      ]) {
        const reply = await raw(origin, `GET /header?${query}`);
        assert.equal([statusOf(reply), reply.includes("x-forged")], [500, false], query);
      }
      assert.match(await raw(origin, "GET /header?value=fine"), "\r\nx-echo: fine\r\n");
      assert.is(statusOf(await raw(origin, "GET /header?name=trailer&value=a")), 200);
      assert.is(statusOf(await raw(origin, "GET /status")), 500);
      assert.match(await raw(origin, "GET /length"), /content-length: 5\r\n.*\r\nwhole$/s);
      assert.match(await raw(origin, "HEAD /length"), /content-length: 5\r\n.*\r\n\r\n$/s);

      const posted = (body) => raw(origin, "POST /", `Content-Length: ${body.length}\r\n\r\n${body}`);
      assert.match(await posted("12345678"), /Some\("12345678"\)$/);
      assert.match(await raw(origin, "GET /"), /None$/);
      const chunked = raw(origin, "POST /", "Transfer-Encoding: chunked\r\n\r\n5\r\n12345\r\n5\r\n67890\r\n0\r\n\r\n");
      const refused = [posted("123456789"), chunked, posted("\xff"), raw(origin, "TRACE /"), raw(origin, "? ?")];
      assert.equal((await Promise.all(refused)).map(statusOf), [413, 413, 400, 501, 400]);

      const hasty = await (await fetch(`${origin}/hasty`)).text();
      // On a busy machine the request itself may be what is late.
      for (const path of ["/sleep", "/spin"]) assert.ok([503, 408].includes(statusOf(await raw(hasty, `GET ${path}`))));
      assert.is(statusOf(await raw(hasty, "POST /", "Content-Length: 5\r\n\r\n12")), 408);

      (await opened(origin, "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 5\r\n\r\n1")).destroy();
      for (const start of ["", "GET / HT"]) (await opened(origin, start)).on("error", () => {}).resume();
      assert.is((await fetch(`${origin}/stop`)).status, 200);
    },
  );
  assert.equal([status, stdout.split("\n")[1]], [0, "Ok(())"]);
  assert.match(stderr, "GET /panic failed: panic: a secret\n");
  assert.match(stderr, "failed: the header x-echo has a control character");
});

test("a server that nothing waits for does not keep the program alive", () => {
  const source = `use std.net.http { Http, Response, Server, get }
@main () -> void uses Http, Async = {
    let idle = Server.bind("127.0.0.1:0").unwrap();
    let server = Server.bind("127.0.0.1:0").unwrap();
    spawn(tasks: [() -> server.serve(_ -> Response.new(200, "hi"))]);
    print(get(\`http://{server.local_addr()}\`).unwrap().body + \` {idle.local_addr() != server.local_addr()}\`)
}`;
  const cwd = folderWith({ "a.ori": source });
  assert.equal(ori2js(["run", "a.ori"], { cwd }), { status: 0, stdout: "hi true\n", stderr: "" });
});

test.run();
