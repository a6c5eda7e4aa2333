// Charts, on Chart.js.

import { Chart, html, useLayoutEffect, useRef } from "../lib.js";
import { figure, language } from "../text.js";

export const COLOURS = [
  "#1f5fa8",
  "#d9822b",
  "#2e8b57",
  "#8e5bb5",
  "#b8455c",
  "#1b9aaa",
  "#7a6a3a",
  "#555",
];
export const [GREY, RED] = ["#98a2b0", "#c0392b"];

Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.color = "#47515f";
Chart.defaults.borderColor = "#e6eaf0";

/** `build` gives the configuration, and is called again when `inputs` change. */
export function Plot({ build, inputs, label }) {
  const canvas = useRef();
  useLayoutEffect(() => {
    const { options, ...config } = build();
    const chart = new Chart(canvas.current, {
      ...config,
      options: { animation: false, maintainAspectRatio: false, locale: language(), ...options },
    });
    return () => chart.destroy();
  }, [...inputs, language()]);
  return html`
    <div class="plot">
      <canvas ref=${canvas} role="img" aria-label=${label}></canvas>
    </div>
  `;
}

export const axis = (title, more = {}) => ({
  title: { display: true, text: title },
  ticks: { callback: (value) => figure(value, 7), maxTicksLimit: 9, maxRotation: 0 },
  ...more,
});

/** `data` are `{ x, y }`. */
export const series = (label, data, colour, more = {}) => ({
  ...{ label, data, borderColor: colour, backgroundColor: colour },
  ...{ showLine: true, borderWidth: 2, pointRadius: 0, pointHitRadius: 8 },
  ...more,
});

export const DASHED = {
  borderDash: [6, 4],
  borderWidth: 1.5,
  pointHitRadius: 0,
  pointStyle: "line",
};

/** A chart of series against two axes. `describe` words a point for its tooltip. */
export function lineChart(datasets, x, y, describe, options = {}) {
  const shown = datasets.filter((one) => one?.data.length);
  const labels = { usePointStyle: true, boxHeight: 8, filter: ({ text }) => Boolean(text) };
  return {
    type: "scatter",
    data: { datasets: shown },
    options: {
      scales: { x, y },
      plugins: {
        legend: { display: shown.length > 1, position: "bottom", labels },
        tooltip: { displayColors: false, callbacks: { label: ({ raw }) => describe(raw) } },
      },
      ...options,
    },
  };
}
