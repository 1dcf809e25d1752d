// Error against time, with a band for each method's 95% interval.

import uPlot from "uplot";

import { counted, part } from "./dom.js";

const HEIGHT = 260;
const LINES = [["dotted", [2, 4]], ["dashed", [9, 5]]]; // of MCL and of the original; the reader's version is solid

let [plot, drawn] = [null, null];

function draw() {
  const box = part("chart");
  if (!drawn || !box.clientWidth) return;
  const { methods, warmUp } = drawn;
  const [ink, faint] = ["--ink", "--faint"].map((name) => getComputedStyle(box).getPropertyValue(name).trim());
  const isDark = document.documentElement.dataset.theme === "dark";
  const colourOf = ({ colour }) => (!colour ? ink : isDark ? lightened(colour) : colour);
  const column = (method, place) => method.byStep.map((interval) => interval[place]);
  const highest = Math.max(...methods.flatMap((method) => column(method, 0)));
  const axis = (label) => ({ label, stroke: ink, labelFont: "13px sans-serif", grid: { stroke: faint, width: 1 }, ticks: { show: false } });
  const edge = () => ({ width: 0, points: { show: false }, class: "lab-band-edge" });
  const markWarmUp = (u) => {
    u.ctx.fillStyle = ink;
    if (warmUp) u.ctx.fillRect(u.valToPos(warmUp - 0.5, "x", true), u.bbox.top, devicePixelRatio, u.bbox.height);
  };
  const options = {
    width: box.clientWidth,
    height: HEIGHT,
    scales: { x: { time: false }, y: { range: [0, 1.25 * highest] } },
    axes: [{ ...axis("Time step"), incrs: [1, 2, 5, 10, 20, 50], size: 28 }, axis("Mean error (radio ranges)")],
    cursor: { drag: { x: false }, y: false, points: { show: false } },
    legend: { live: false, markers: { width: 3, dash: (u, index) => u.series[index].style } },
    series: [
      {},
      ...methods.flatMap((method, index) => {
        const [style, dash] = method.colour ? LINES[methods.length - 1 - index] : ["solid", []];
        return [{ label: method.label, stroke: colourOf(method), width: 2, dash, style, points: { show: false } }, edge(), edge()];
      }),
    ],
    bands: methods.map((method, index) => ({ series: [3 * index + 3, 3 * index + 2], fill: `${colourOf(method)}22` })),
    hooks: { draw: [markWarmUp] },
  };
  const data = [methods[0].byStep.map((_, step) => step), ...methods.flatMap((method) => [0, 1, 2].map((place) => column(method, place)))];
  plot?.destroy();
  plot = new uPlot(options, data, box);
}

// The book's colours are chosen for white paper.
function lightened(colour) {
  return colour.replace(/\w\w/g, (hex) => Math.round(0.65 * parseInt(hex, 16) + 0.35 * 255).toString(16));
}

export function drawChart(methods, warmUp) {
  drawn = { methods, warmUp };
  const unscored = warmUp ? ` The vertical line ends the warm-up of ${counted(warmUp, "time step")}, which the mean error leaves out.` : "";
  part("chart-note").textContent =
    `The bands are 95% intervals. They can overlap even if one method is better on every network, so judge by the ratio.${unscored}`;
  draw();
}

export function keepChartFitting() {
  new ResizeObserver(() => plot?.width !== part("chart").clientWidth && requestAnimationFrame(draw)).observe(part("chart"));
  new MutationObserver(draw).observe(document.documentElement, { attributeFilter: ["data-theme"] });
}
