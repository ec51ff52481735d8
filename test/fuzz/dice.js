import fc from "fast-check";

/** Choices drawn from fast-check's seeded source. */
class Dice {
  #weights = new Map();
  /** Whether collections are long. */
  isLong = false;

  constructor(random) {
    this.random = random;
  }

  between(low, high) {
    return this.random.nextInt(low, high);
  }

  chance(probability) {
    return this.between(0, 999) < probability * 1000;
  }

  pick(items) {
    return items[this.between(0, Math.max(0, items.length - 1))];
  }

  some(low, high, make) {
    return Array.from({ length: this.between(low, high) }, (_, at) => make(at));
  }

  shuffled(items) {
    const keyed = items.map((item) => [this.between(0, 9999), item]);
    return keyed.sort(([a], [b]) => a - b).map(([, item]) => item);
  }

  /**
   * Tries `[weight, make]` pairs until one makes something. Each program scales each weight by a factor of its
   * own: a fault often needs a few features many times over, which an even mix would almost never give.
   */
  first(choices, ...args) {
    const left = choices.map((choice) => {
      if (!this.#weights.has(choice)) this.#weights.set(choice, choice[0] * this.pick([1, 4, 8, 8, 30]));
      return [this.#weights.get(choice), choice[1]];
    });
    while (left.length > 0) {
      let mark = this.between(
        1,
        left.reduce((total, [weight]) => total + weight, 0),
      );
      const at = left.findIndex(([weight]) => {
        mark -= weight;
        return mark <= 0;
      });
      const made = left.splice(at, 1)[0][1](...args);
      if (made) return made;
    }
    return undefined;
  }
}

/** An arbitrary from `make(dice)` and a generator of smaller values. */
export function arbitraryOf(make, smaller) {
  return new (class extends fc.Arbitrary {
    generate(random) {
      return new fc.Value(make(new Dice(random)), undefined);
    }

    canShrinkWithoutContext() {
      return false;
    }

    shrink(value) {
      return new fc.Stream(smaller(value)).map((one) => new fc.Value(one, undefined));
    }
  })();
}
