// A chart with one row for each name, so that names are read level and never overlap.

const NAMED = { barHeight: 16, rowGap: 12, widestNames: 0.38 };

function drawNamedBars(chart, width) {
  const allSeries = seriesOf(chart);
  const names = [...new Set(chart.series.flatMap((series) => series.x))];
  // Series lie one under the other only where they share a name.
  const lanes = chart.series.flatMap((series) => series.x).length > names.length ? allSeries.length : 1;
  const rowHeight = NAMED.barHeight * lanes + NAMED.rowGap;
  const floor = rowHeight * names.length;
  const nameWidth = Math.min(textWidth(names), NAMED.widestNames * width);
  const pixels = [nameWidth + 10, width - PLOT.right];
  const scale = valueScale(chart.y, valuesOf(allSeries), pixels, Math.max(64, width / 8));
  const middle = (name) => rowHeight * (names.indexOf(name) + 0.5);

  const marks = allSeries.map((series, index) => {
    const offset = NAMED.barHeight * ((index % lanes) - (lanes - 1) / 2);
    const drawn = series.points.map((point) =>
      levelMark(point, series.mark, scale, middle(point.x) + offset),
    );
    return svg("g", { class: `${series.mark} ${series.colour}` }, drawn);
  });
  const picture = canvas(
    width,
    floor + PLOT.bottom,
    scale.ticks.map((tick) => rule(scale.at(tick), 0, scale.at(tick), floor, "grid")),
    names.map((name) => label(shortened(name, nameWidth), nameWidth, middle(name) + 4, "end", "name")),
    marks,
    bottomAxis(chart.y, scale, pixels, floor),
  );
  return [seriesLegend(allSeries), picture];
}

function levelMark({ y: value, low, high }, mark, scale, level) {
  if (!scale.shows(value)) return null;
  const range =
    scale.shows(low) && scale.shows(high) && rule(scale.at(low), level, scale.at(high), level, "whisker");
  if (mark !== "bars" || !scale.shows(0))
    return [range, svg("circle", { cx: scale.at(value), cy: level, r: 5 })];
  const [x, end] = [scale.at(0), scale.at(value)].sort((first, second) => first - second);
  return [
    svg("rect", { x, y: level - NAMED.barHeight / 2, width: end - x, height: NAMED.barHeight - 1 }),
    range,
  ];
}
