/**
 * The indices of `count` of the points, each as far as possible from those before it (Gonzalez, 1985). There are fewer if
 * no distinct point is left.
 *
 * @param axes The points' coordinates, axis by axis.
 * @param scales The unit of distance along each axis.
 */
export function farApart(axes: readonly Float64Array[], scales: readonly number[], count: number): number[] {
  const nearest = new Float64Array(axes[0].length).fill(Infinity);
  const chosen = [0];
  while (chosen.length < count) {
    const last = chosen.at(-1)!;
    let farthest = 0;
    for (let i = 0; i < nearest.length; i++) {
      let squared = 0;
      for (let k = 0; k < axes.length; k++) squared += ((axes[k][i] - axes[k][last]) / scales[k]) ** 2;
      nearest[i] = Math.min(nearest[i], squared);
      if (nearest[i] > nearest[farthest]) farthest = i;
    }
    if (nearest[farthest] === 0) break;
    chosen.push(farthest);
  }
  return chosen;
}
