// The charts of a reliability prediction.

import { html } from "../lib.js";
import { figure, percent, probability, t } from "../text.js";
import { COLOURS, Plot, axis, lineChart, series } from "../widgets/chart.js";
import { hours } from "./indicators.js";

const MOST_BARS = 8;
const LONGEST_LABEL = 30;

export const perMillion = (rate) => figure(rate * 1e6);

function shares(labels, items, colour) {
  const cut = (label) =>
    label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
  const tooltip = {
    displayColors: false,
    callbacks: { title: ([{ dataIndex }]) => labels[dataIndex], label: ({ raw }) => percent(raw) },
  };
  return {
    type: "bar",
    data: {
      labels: labels.slice(0, MOST_BARS).map(cut),
      datasets: [
        {
          data: items.slice(0, MOST_BARS).map(({ share }) => share),
          backgroundColor: colour,
          maxBarThickness: 18,
        },
      ],
    },
    options: {
      indexAxis: "y",
      scales: {
        x: {
          ticks: {
            callback: (share) =>
              percent(share, Number.isInteger(+(100 * share).toFixed(6)) ? 0 : 1),
            maxRotation: 0,
          },
        },
        y: { grid: { display: false }, ticks: { autoSkip: false } },
      },
      plugins: { legend: { display: false }, tooltip },
    },
  };
}

function overTime({ curve, has_standby_rates: standby }) {
  const line = (label, key, colour) =>
    series(
      label,
      curve.map((point) => ({ x: point.time_h, y: point[key] })),
      colour,
    );
  return lineChart(
    [
      line(t("Operation"), "reliability", COLOURS[0]),
      standby && line(t("Standby"), "standby_reliability", COLOURS[2]),
      standby && line(t("Both modes"), "calendar_reliability", COLOURS[1]),
    ].filter(Boolean),
    axis(t("Time, h"), { bounds: "data" }),
    axis("P(t)", { max: 1 }),
    ({ x, y }) => `${hours(x)} → ${probability(y)}`,
  );
}

function byTemperature({ temperature_curve: curve }) {
  const data = curve.map((point) => ({ x: point.temperature_c, y: point.rate_per_h * 1e6 }));
  const outside = data.filter((_, index) => curve[index].extrapolated);
  return lineChart(
    [
      series(t("Outside a model's range"), outside, COLOURS[1], {
        showLine: false,
        pointRadius: 5,
        pointStyle: "triangle",
      }),
      series(t("Failure rate"), data, COLOURS[0], { pointRadius: 3 }),
    ],
    axis(t("Temperature, °C")),
    axis(t("10⁻⁶ per h"), { beginAtZero: true }),
    ({ x, y }) => `${figure(x)} °C → ${figure(y)}`,
  );
}

export function ReliabilityCharts({ result }) {
  const { top_parts: parts, classes } = result;
  const chart = (title, build) => html`
    <section class="stack">
      <h3>${title}</h3>
      <${Plot} label=${title} inputs=${[result]} build=${() => build(result)} />
    </section>
  `;
  const partLabels = parts.map(({ path, name }) =>
    name && name !== path ? `${path} ${name}` : path,
  );
  return html`
    <div class="charts">
      ${chart(t("Parts with the greatest share of the failure rate"), () => shares(partLabels, parts, COLOURS[1]))}
      ${chart(t("Shares by class of part"), () =>
        shares(
          classes.map(({ title }) => title),
          classes,
          COLOURS[0],
        ),
      )}
      ${chart(t("Probability of no failure"), overTime)}
      ${result.temperature_curve.length > 0 && chart(t("Failure rate against temperature"), byTemperature)}
    </div>
  `;
}
