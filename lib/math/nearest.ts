/** A k-d tree, for the nearest neighbours of a place. */
export class NearestPoints {
  /** The points, arranged so that each range's middle one splits it along the axis of its depth. */
  readonly #order: Int32Array;

  /** @param count How many of the points, from the first, are indexed. */
  constructor(private readonly axes: readonly Float64Array[], count: number = axes[0].length) {
    this.#order = Int32Array.from({ length: count }, (_, i) => i);
    this.#arrange(0, count, 0);
  }

  #arrange(from: number, to: number, depth: number): void {
    if (to - from < 2) return;
    const axis = this.axes[depth % this.axes.length];
    const middle = (from + to) >> 1;
    this.#order.subarray(from, to).sort((a, b) => axis[a] - axis[b]);
    this.#arrange(from, middle, depth + 1);
    this.#arrange(middle + 1, to, depth + 1);
  }

  /** The `count` nearest points whose indices are below `before`, nearest first. */
  find(place: ArrayLike<number>, count: number, before = Infinity): number[] {
    const { axes } = this;
    const found: number[] = [];
    const squares: number[] = [];
    const visit = (from: number, to: number, depth: number): void => {
      if (from >= to) return;
      const middle = (from + to) >> 1;
      const point = this.#order[middle];
      let square = 0;
      for (let k = 0; k < axes.length; k++) square += (axes[k][point] - place[k]) ** 2;
      if (point < before && (found.length < count || square < squares[count - 1])) {
        let rank = Math.min(found.length, count - 1);
        for (; rank > 0 && squares[rank - 1] > square; rank--) {
          squares[rank] = squares[rank - 1];
          found[rank] = found[rank - 1];
        }
        squares[rank] = square;
        found[rank] = point;
      }
      const beyond = place[depth % axes.length] - axes[depth % axes.length][point];
      visit(beyond < 0 ? from : middle + 1, beyond < 0 ? middle : to, depth + 1);
      if (found.length === count && beyond * beyond >= squares[count - 1]) return;
      visit(beyond < 0 ? middle + 1 : from, beyond < 0 ? to : middle, depth + 1);
    };
    visit(0, this.#order.length, 0);
    return found;
  }
}
