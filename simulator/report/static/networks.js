// Colours the drawings of the networks for one step, and says what the pointer is on.
const LOADING_COLOURS = ["#a9c4d6", "#7fa9c4", "#d9c25f", "#ec8a2f", "#b3122b"];
const NODE_COLOURS = ["#f6f0fa", "#b9a3d8", "#7455ad", "#2d1160"];
const NO_LIMIT_COLOUR = "#8a939e";
const gradient = (colours) => `linear-gradient(to right, ${colours})`;
const rounded = (value, digits) => value.toLocaleString("en", { maximumSignificantDigits: digits });
const descriptions = new Map();
let networkDay;
let pointedAt;

function colourAt(colours, share) {
  const position = Math.min(Math.max(share, 0), 1) * (colours.length - 1);
  const below = Math.min(Math.floor(position), colours.length - 2);
  const channel = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  const mixed = (at) => channel(colours[below], at) * (below + 1 - position) + channel(colours[below + 1], at) * (position - below);
  return `rgb(${[1, 3, 5].map((at) => Math.round(mixed(at)))})`;
}

function colourBranch(element, branch, stored) {
  const flow = stored * branch.scale;
  const backwards = flow < 0;
  const limit = branch.limits[Number(backwards)];
  const loading = limit ? Math.abs(flow) / limit : 0;
  element.style.color = limit === null ? NO_LIMIT_COLOUR : colourAt(LOADING_COLOURS, loading);
  element.style.strokeWidth = limit === null ? 1.2 : 2.2 + 3.3 * loading ** 2;
  element.querySelector(".arrow").setAttribute("transform", `scale(${Math.sign(flow) * (0.9 + 0.6 * loading ** 2)})`);
  const [from, to] = backwards ? [...branch.ends].reverse() : branch.ends;
  descriptions.set(element, [
    branch.title,
    `${rounded(Math.abs(flow), 3)} ${branch.unit} from ${from} to ${to}`,
    limit === null ? "No limit" : `${Math.round(100 * loading)} % of ${rounded(limit, 6)} ${branch.unit}`,
  ]);
}

// The scale spans the day under every policy, so that times and policies can be compared by eye.
function colourNodes(figure, nodes, valueOf) {
  const colouring = nodes.flatMap((node) => node.readings.slice(0, 1));
  const values = networkDay.policies.flatMap((rows) => colouring.flatMap((reading) => rows[reading.row]));
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  if (colouring.length) {
    const [start, bar, end] = figure.querySelector(".node-key").children;
    start.textContent = `${colouring[0].label}: ${rounded(low, 4)}`;
    bar.style.background = gradient(NODE_COLOURS);
    end.textContent = `${rounded(high, 4)} ${colouring[0].unit}`;
  }
  figure.querySelectorAll(".node").forEach((element, index) => {
    const { title, readings } = nodes[index];
    if (readings.length) element.style.fill = colourAt(NODE_COLOURS, high > low ? (valueOf(readings[0]) - low) / (high - low) : 0.5);
    descriptions.set(element, [title, ...readings.map((each) =>
      `${each.label}: ${rounded(valueOf(each), 4)} ${each.unit} (limits ${each.limits.join(" to ")})`)]);
  });
}

function colourNetworks() {
  if (!networkDay) return;
  const step = byId("time").valueAsNumber;
  const valueOf = ({ row }) => networkDay.policies[networkDay.chosen][row][step];
  byId("time-name").textContent = networkDay.times[step];
  byId("time").setAttribute("aria-valuetext", networkDay.times[step]);
  for (const { carrier, nodes, branches } of data.explorer.networks) {
    const figure = byId(`network-${carrier}`);
    figure.querySelectorAll(".branch").forEach((element, index) => colourBranch(element, branches[index], valueOf(branches[index])));
    colourNodes(figure, nodes, valueOf);
  }
  fillTip();
}

function fillTip() {
  const lines = descriptions.get(pointedAt);
  byId("network-tip").hidden = !lines;
  byId("network-tip").textContent = lines?.join("\n") ?? "";
}

function pointAt({ target, clientX, clientY }) {
  const tip = byId("network-tip");
  pointedAt = target.closest(".node, .branch");
  fillTip();
  tip.style.left = `${Math.max(0, Math.min(clientX + 14, document.documentElement.clientWidth - tip.offsetWidth))}px`;
  tip.style.top = `${Math.min(clientY + 14, innerHeight - tip.offsetHeight)}px`;
}

function forgetPointer() {
  pointedAt = null;
  fillTip();
}

const unpackNetworks = (day) => Promise.all(day.networks.map((packed) => unpackRows(packed, day.steps)));

// It opens at noon, and then keeps the time on the clock, even on a day that is longer or shorter.
function drawNetworks(day, policies, chosen) {
  if (!byId("networks")) return;
  const times = timeAxis(day).names;
  const slider = byId("time");
  const wanted = byId("time-name").textContent || "12:00";
  const step = times[slider.value] === wanted ? slider.value : times.findIndex((time) => time >= wanted);
  slider.max = day.steps - 1;
  slider.value = step;
  networkDay = { policies, chosen, times };
  document.querySelectorAll(".limits").forEach((table, index) => (table.hidden = index !== chosen));
  colourNetworks();
}

if (byId("networks")) {
  for (const bar of document.querySelectorAll(".keys .loading")) bar.style.background = gradient(LOADING_COLOURS);
  byId("time").addEventListener("input", colourNetworks);
  for (const event of ["pointermove", "click"]) byId("networks").addEventListener(event, pointAt);
  byId("networks").addEventListener("mouseleave", forgetPointer);
  addEventListener("scroll", forgetPointer);
}

