// One day's charts.
// Paul Tol's muted colours, so that no asset looks like a policy.
const ASSET_COLOURS = ["#88CCEE", "#332288", "#DDCC77", "#AA4499", "#44AA99", "#999933", "#882255", "#117733", "#CC6677"];
const ROLE_COLOURS = { demand: "#cdd3da", unserved: "#E8112D", dumped: "#333333" };
const PRICE_TITLE = data.currency ? `Price (${plain(data.currency)}/MWh)` : "Price per MWh";
const CARRIERS = ["electricity", "heat", "gas"];

// An asset keeps its colour from chart to chart, unless another in the same chart has taken it.
function colourAssets(series) {
  const kept = new Map();
  for (const chart of new Set(series.map((each) => each.chart))) {
    const assets = series.filter((each) => each.chart === chart && each.role === "asset");
    const chosen = new Map();
    const labels = [...new Set(assets.map((each) => each.label))].sort((a, b) => kept.has(b) - kept.has(a));
    for (const label of labels) {
      const wishes = [kept.get(label) ?? ASSET_COLOURS[kept.size % ASSET_COLOURS.length], ...ASSET_COLOURS];
      chosen.set(label, wishes.find((colour) => ![...chosen.values()].includes(colour)) ?? wishes[0]);
      if (!kept.has(label)) kept.set(label, chosen.get(label));
    }
    for (const each of assets) each.colour = chosen.get(each.label);
  }
}
colourAssets(data.explorer.series);

// The inverse of `pack` in packing.py.
async function unpackRows(packed, steps) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const numbers = new Int16Array(await new Response(stream).arrayBuffer());
  let at = 0;
  return Array.from({ length: numbers.length / (steps + 1) }, () => {
    const exponent = numbers[at++];
    let level = 0;
    return Array.from({ length: steps }, () => Number(`${(level += numbers[at++])}e${exponent}`));
  });
}

// For each policy, the series with their values.
async function unpack(day) {
  const rows = await unpackRows(day.packed, day.steps);
  return data.policies.map(() => data.explorer.series.map((series) => ({ ...series, y: rows.shift() })));
}

// Steps are placed by the hours since midnight, and named by the local clock.
function timeAxis(day) {
  const perHour = day.steps / day.hours.length;
  const two = (number) => String(number).padStart(2, "0");
  const tickvals = [...day.hours.keys()].filter((index) => day.hours[index] % 4 === 0);
  const steps = [...Array(day.steps).keys()];
  return {
    middles: steps.map((step) => (step + 0.5) / perHour),
    ends: steps.map((step) => (step + 1) / perHour),
    names: steps.map((step) => `${two(day.hours[Math.floor(step / perHour)])}:${two((60 / perHour) * (step % perHour))}`),
    layout: {
      xTitle: "Local time (h)",
      x: {
        range: [0, day.hours.length], tickvals, ticktext: tickvals.map((index) => `${two(day.hours[index])}:00`),
        unifiedhovertitle: { text: "%{customdata}" },
      },
    },
  };
}

const stepTrace = (time, series, more) => ({
  name: plain(series.label), x: time.middles, y: series.y, customdata: time.names, hovertemplate: "%{y} MW", ...more,
});
const isUsed = (series) => series.y.some(Boolean);

const byRole = (series, chart) => Object.fromEntries(series.filter((each) => each.chart === chart).map((each) => [each.role, each]));

// What was expected of the wind or a price, and what came.
function drawFan(time, series, colour, chart, unit, yTitle) {
  const own = byRole(series, chart);
  if (!own.measured) return;
  const line = (role, style, more) => stepTrace(time, own[role], { mode: "lines", line: style, hovertemplate: `%{y} ${unit}`, ...more });
  const bands = [["p01", "p99", 98, 0.13], ["p10", "p90", 80, 0.2], ["p30", "p70", 40, 0.3]];
  const traces = (isUsed(own.p99) ? bands : []).flatMap(([low, high, share, opacity]) => [
    line(low, { width: 0 }, { showlegend: false, hoverinfo: "skip", hovertemplate: null, legendgroup: low }),
    line(high, { width: 0 }, {
      name: `${share} % of draws`, fill: "tonexty", fillcolor: faded(colour, opacity), legendgroup: low,
      text: own[low].y.map(String), hovertemplate: `%{text} to %{y} ${unit}`,
    }),
  ]);
  if (isUsed(own.forecast)) traces.push(line("forecast", { color: colour, width: 2, dash: "dash" }));
  if (own.used) traces.push(line("used", { color: SOFT, width: 1.5, dash: "dot" }));
  traces.push(line("measured", { color: INK, width: 2.5 }));
  return draw(`day-${chart}`, traces, { ...time.layout, yTitle });
}

// Each period's curve stands upright, coloured by what is bid at each price. The line crosses it where it cleared.
async function drawCurves(time, series, packed, number) {
  const rows = await unpackRows(packed, time.ends.length);
  const { measured, cleared } = byRole(series, `price-${number}`);
  const limits = rows.splice((rows.length + 1) / 2);
  const prices = [...limits.flat(), ...measured.y];
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  const margin = 0.12 * (high - low) || 1;
  const edges = [measured.y.map(() => low - margin), ...limits, measured.y.map(() => high + margin)];
  // Each side has its own scale, or a small sale would vanish beside a large purchase.
  const bought = Math.max(1e-3, ...rows.flat()), sold = Math.min(-1e-3, ...rows.flat());
  const shade = (mw) => (mw < 0 ? faded("#CC6677", 0.7 * (mw / sold) ** 0.7) : faded("#3b8fc4", (mw / bought) ** 0.7));
  const traces = rows.map((net, bid) => ({
    type: "bar", x: time.middles, base: edges[bid], y: edges[bid + 1].map((top, step) => top - edges[bid][step]),
    marker: { color: net.map(shade) }, meta: net, showlegend: false, customdata: time.names, name: "",
    hovertext: net.map((mw, step) => `${mw} MW ${limits[bid] ? `up to ${limits[bid][step]}` : bid ? "above that" : "at any price"}`),
    hovertemplate: "%{hovertext}",
  }));
  for (const [verb, mw] of [["Buy", Math.max(0, ...rows[0])], ["Sell", Math.min(0, ...rows.at(-1))]]) {
    if (mw) traces.push({ type: "bar", name: `${verb}, darkest at ${Math.abs(mw)} MW`, x: [null], y: [null], marker: { color: shade(mw) } });
  }
  traces.push(stepTrace(time, measured, {
    mode: "lines+markers", line: { color: INK, width: 2 }, text: cleared.y.map(String), hovertemplate: "%{y}, for %{text} MW",
  }));
  return draw(`day-curves-${number}`, traces, {
    ...time.layout, yTitle: PRICE_TITLE, y: { range: [low - margin, high + margin], rangemode: "normal" }, barmode: "overlay", bargap: 0.1,
  });
}

// Plan and dispatch share one scale under every policy, so that they can be compared by eye.
function drawCarrier(time, policies, chosen, carrier) {
  const of = (series, source) => series.filter((each) => each.chart === carrier && each.source === source);
  const stacks = policies.flatMap((series) => [of(series, "plan"), of(series, "dispatch")]);
  const axisLimit = (sign) => 1.05 * sign * Math.max(1e-3, ...stacks.flatMap((stack) =>
    time.middles.map((_, step) => stack.reduce((sum, each) => sum + Math.max(sign * each.y[step], 0), 0))));
  const shown = (each, index) => each.role === "asset" || stacks.some((stack) => isUsed(stack[index]));
  return ["plan", "dispatch"].map((source) => draw(
    `${source}-${carrier}`,
    of(policies[chosen], source).filter(shown).map((each) =>
      stepTrace(time, each, { type: "bar", marker: { color: each.colour ?? ROLE_COLOURS[each.role] } })),
    { ...time.layout, yTitle: "Use and supply (MW)", y: { range: [axisLimit(-1), axisLimit(1)] }, barmode: "relative", bargap: time.ends.length > 25 ? 0 : 0.1 },
  ));
}

function drawReserve(time, series, colour) {
  const traces = series.filter((each) => each.chart === "reserve").map((each, index) => stepTrace(time, each, {
    type: "bar", legendgroup: each.role, showlegend: index < 2, hovertemplate: "%{y:+} MW",
    marker: { color: each.role === "used" ? colour : faded(colour, 0.28) },
  }));
  const layout = { yTitle: "Down and up (MW)", barmode: "overlay", bargap: 0.1, empty: "No reserve was bought" };
  return draw("day-reserve", traces, { ...time.layout, ...layout });
}

function drawStorage(time, series) {
  const traces = series.filter((each) => each.chart === "storage").map((each) => {
    const planned = each.source === "plan";
    return stepTrace(time, each, {
      x: time.ends, mode: "lines", legendgroup: plain(each.label), showlegend: !planned,
      hovertemplate: planned ? "%{y} MWh planned" : "%{y} MWh",
      line: { color: each.colour, width: planned ? 1.5 : 2.5, dash: planned ? "dot" : "solid" },
    });
  });
  return draw("day-storage", traces, { ...time.layout, yTitle: "Level at the step's end (MWh)" });
}

function drawDay(day, policies, chosen) {
  const time = timeAxis(day);
  const series = policies[chosen];
  const { colour } = data.policies[chosen];
  return Promise.all([
    drawFan(time, series, colour, "wind", "MW", "Power (MW)"),
    ...day.curves[chosen].flatMap((packed, number) => [
      drawFan(time, series, colour, `price-${number}`, "per MWh", PRICE_TITLE),
      drawCurves(time, series, packed, number),
    ]),
    ...CARRIERS.flatMap((carrier) => drawCarrier(time, policies, chosen, carrier)),
    drawReserve(time, series, colour),
    drawStorage(time, series),
  ]);
}
