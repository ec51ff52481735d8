// A cancellation loses nothing, and always comes. `ORI_SEED` picks other rounds of test/programs/exchanges.ori.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, ori2js } from "./support/programs.js";

const output = (source, ORI_WORKERS) => {
  const { stdout, stderr } = ori2js(["run", "main.ori"], {
    cwd: folderWith({ "main.ori": source }),
    env: { ORI_WORKERS },
  });
  return (stdout + stderr).trimEnd().split("\n");
};

for (const [where, ORI_WORKERS, rounds] of [
  ["the event loop", "0", "16"],
  ["threads", "2", "6"],
]) {
  test(`on ${where}, what was sent is what was received`, () => {
    const args = ["run", "test/programs/exchanges.ori", "--", process.env.ORI_SEED ?? "1", rounds];
    const { stdout, stderr } = ori2js(args, { env: { ORI_WORKERS } });
    assert.match(stdout + stderr, /^[1-9]\d+ values\n$/);
  });

  test(`on ${where}, a cancelled task stops, cleans up, and leaves its channel usable`, () => {
    const source = `use std.async { sleep }
@fib (n: int) -> int = if n < 2 then n else fib(n - 1) + fib(n - 2)
@leaves (depth: int) -> int = if depth == 0 then 1 else [1, 1].map(less -> leaves(depth - less)).sum()
@show (fired: bool) -> void = print(msg: \`{fired}\`)
@main () -> void uses Async = {
    show(timeout(op: fib(90), after: 10ms).is_err());
    show(timeout(op: { sleep(1ms); leaves(90) }, after: 10ms).is_err());

    let (producer, consumer) = channel<int>(buffer: 1);
    show(timeout(op: loop { producer.send(1); consumer.receive(); }, after: 10ms).is_err());

    let (later, waiting) = channel<int>(buffer: 1);
    let items = waiting.iter();
    show(timeout(op: items.next().0, after: 1ms).is_err());
    later.send(7);
    show(items.next().0 == Some(7));

    let (started, start) = channel<int>(buffer: 1);
    nursery(on_error: FailFast, body: n -> {
        n.spawn(task: () -> with(
            acquire: 0,
            action: _ -> { started.send(0); sleep(1h) },
            release: _ -> { sleep(300ms); print(msg: "released") },
        ));
        n.spawn(task: () -> { start.receive(); assert(false) })
    });
}`;
    assert.equal(output(source, ORI_WORKERS), ["true", "true", "true", "true", "true", "released"]);
  });
}

test("more timeouts than there are spare workers all fire, even on code that never looks up", () => {
  const source = `extern "js" from "data:text/javascript,export const hang = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0)" {
    @hang () -> str
}
@main () -> void uses Async =
    print(msg: \`{parallel(tasks: for _ in 0..11 yield () -> timeout(op: hang(), after: 20ms).is_err()).filter(one -> one == Ok(true)).len()}\`)`;
  assert.equal(output(source, "1"), ["11"]);
});

test("setting the system's clock moves no deadline", () => {
  const source = `use std.async { sleep }
extern "js" from "data:text/javascript,export const shift = by => { const real = Date.now; setTimeout(() => { Date.now = () => real() + by }, 5) }" {
    @shift (by: float) -> void
}
@main () -> void uses Async = {
    shift(86400000.0);
    print(msg: \`{timeout(op: sleep(50ms), after: 1h).is_ok()}\`);
    shift(-172800000.0);
    sleep(50ms);
    print(msg: "woke")
}`;
  assert.equal(output(source, "0"), ["true", "woke"]);
});

test.run();
