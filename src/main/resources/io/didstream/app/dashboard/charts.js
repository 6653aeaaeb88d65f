import uPlot from './uplot.js';
import { clock, duration, h } from './dom.js';

const HEIGHT = 170;
const SHORTEST_SECONDS = 60;
// uPlot's own steps jump from one minute to five, which can leave a narrow chart with no label.
const TICK_SECONDS = [15, 30, 60, 120, 300, 600];
const POWERS_OF_TEN = {
  splits: (self, axis, least, most) => Array.from({ length: Math.round(Math.log10(most)) + 1 }, (_, power) => 10 ** power),
  filter: (_, splits) => splits,
};

// A canvas cannot use CSS variables, so colours are looked up on each redraw.
function colour(variable, opacity = 1) {
  const probe = document.body.appendChild(h('span'));
  probe.style.color = `var(--${variable})`;
  const [red, green, blue] = getComputedStyle(probe).color.match(/[\d.]+/g);
  probe.remove();
  return `rgb(${red} ${green} ${blue} / ${opacity})`;
}

const alone = (values) => [...values.keys()].filter((i) => values[i] != null && values[i - 1] == null && values[i + 1] == null);

// Each entry of `lines` is [the field of a data point, its label, its colour].
export function chart(title, format, ...lines) {
  // Durations get a logarithmic scale, or one slow moment, as at the start, would flatten all others.
  const logarithmic = format === duration;
  const area = h('div.chart', { role: 'img' });
  const axis = {
    stroke: () => colour('muted'),
    font: '11px system-ui, sans-serif',
    grid: { stroke: () => colour('line'), width: 1 },
    ticks: { show: false },
  };
  const plot = new uPlot({
    width: 300,
    height: HEIGHT,
    padding: [10, 26, 0, 0],
    cursor: { y: false, drag: { x: false, y: false } },
    scales: {
      x: { range: (_, first, last) => [Math.min(first, last - SHORTEST_SECONDS), last] },
      y: logarithmic
        ? { distr: 3, range: (_, least, most) => [1, 1.3 * Math.max(100, 10 ** Math.ceil(Math.log10(most || 1)))] }
        : { range: (_, least, most) => [0, Math.max(4, (most ?? 0) * 1.15)] },
    },
    axes: [
      { ...axis, size: 28, space: 60, incrs: TICK_SECONDS, grid: { show: false }, values: (_, times) => times.map((time) => clock(time * 1000)) },
      { ...axis, size: 56, space: 34, values: (_, values) => values.map(format), ...(logarithmic && POWERS_OF_TEN) },
    ],
    series: [
      { label: 'at', value: (_, time) => (time == null ? '–' : clock(time * 1000)) },
      ...lines.map(([, label, tone]) => ({
        label,
        width: 2,
        stroke: () => colour(tone),
        fill: () => colour(tone, 0.08),
        // A value between two gaps has no line, so it is drawn as a dot.
        points: { show: false, size: 4, filter: (self, line) => alone(self.data[line]) },
        value: (self, value, line, index) => format(index == null ? self.data[line].at(-1) : value),
      })),
    ],
  }, [[], ...lines.map(() => [])], area);
  const resizing = new ResizeObserver(() => area.clientWidth && plot.setSize({ width: area.clientWidth, height: HEIGHT }));
  resizing.observe(area);
  return {
    content: h('section.card', null, h('h2', null, title), area),
    draw(points) {
      plot.setData([points.map((point) => point.time / 1000), ...lines.map(([name]) => points.map((point) => point[name]))]);
      const now = lines.map(([name, label]) => `${label} ${format(points.at(-1)?.[name])}`);
      area.setAttribute('aria-label', `${title}: ${now.join(', ')}`);
    },
    close() {
      resizing.disconnect();
      plot.destroy();
    },
  };
}
