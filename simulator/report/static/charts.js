// What all charts share. The page joins the scripts into one module, this one first.
const data = JSON.parse(document.getElementById("data").textContent);
const INK = "#1c2530", SOFT = "#5a6674", GRID = "#e8ecf0";
const byId = (id) => document.getElementById(id);

// Plotly reads some HTML tags, links among them.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const faded = (colour, opacity) => colour + Math.round(255 * opacity).toString(16).padStart(2, "0");

function amount(value) {
  const size = Math.abs(value);
  const digits = size >= 1000 ? 0 : 2;
  if (size >= 1e-4 && size < 0.1) return value.toPrecision(2);
  return (size < 1e-4 ? 0 : value).toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

// Does nothing where the page has no such chart. `empty` is said in place of a chart of zeros.
async function draw(id, traces, { x = {}, y = {}, xTitle, yTitle, empty, ...layout }) {
  if (!byId(id)) return;
  const axis = (text) => ({
    title: { text, standoff: 8 }, automargin: true, gridcolor: GRID, zerolinecolor: SOFT, fixedrange: true,
  });
  const note = (text, place) => ({ text, xref: "paper", yref: "paper", showarrow: false, ...place });
  const blank = empty && traces.every((trace) => trace.y.every((value) => Math.abs(value) < 1e-4));
  const annotations = blank ? [note(empty, { x: 0.5, y: 0.5, font: { size: 14 }, bgcolor: "#fff" })] : [];
  // Inside the chart, so that a saved picture has it too.
  if (data.synthetic) annotations.push(note(data.synthetic, { x: 1, y: 1, yanchor: "top", font: { size: 11 } }));
  await Plotly.react(id, traces, {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: SOFT },
    margin: { l: 56, r: 16, t: 30, b: 30 },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal", font: { color: INK } },
    hovermode: "x unified",
    hoverlabel: { namelength: -1, font: { color: INK } },
    dragmode: false,
    xaxis: { ...axis(xTitle), showgrid: false, zeroline: false, ticks: "outside", tickcolor: GRID, ...x },
    yaxis: {
      ...axis(yTitle), exponentformat: "none", separatethousands: true, rangemode: "tozero", ...y,
      ...(blank && { range: [0, 1], showgrid: false, showticklabels: false }),
    },
    annotations,
    ...layout,
  }, {
    responsive: true, displaylogo: false, modeBarButtons: [["toImage"]],
    toImageButtonOptions: { filename: id, scale: 2 },
  });
}
