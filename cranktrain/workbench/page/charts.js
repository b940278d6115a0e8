// Small charts that follow a slider without a round trip for a picture.

function roundAbove(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return +([1, 1.5, 2, 3, 4, 5, 6, 8, 10].find((step) => step * decade >= value) * decade).toPrecision(2);
}

// A scale never shrinks below the engine's own, so that a load which cancels looks small.
const reach = (least, ...lists) => roundAbove(Math.max(least, ...lists.flat(2).filter(Boolean).map(Math.abs)));

export const PolarChart = {
  props: ["title", "letter", "path", "pinned", "least"],
  computed: { top: (vm) => reach(vm.least, vm.path, vm.pinned) },
  methods: {
    points(path) {
      return path.map(([x, y]) => `${(80 * y) / this.top},${(-80 * x) / this.top}`).join(" ");
    },
  },
  template: `
    <svg viewBox="-104 -122 212 222" class="polar" role="img" :aria-label="title + ', polar diagram'">
      <text y="-108" class="title">{{ title }}</text>
      <circle v-for="r in [40, 80]" :r="r" class="grid"/><path d="M-86 0H86M0 -86V86" class="grid"/>
      <text y="-90">{{ letter }}x</text><text x="97" y="4">{{ letter }}y</text><text y="97">outer ring: {{ top }}</text>
      <polygon v-if="pinned" :points="points(pinned)" class="line pinned"/>
      <polygon :points="points(path)" class="line now"/>
    </svg>`,
};

export const OrderChart = {
  props: ["title", "values", "pinned", "least"],
  computed: { top: (vm) => reach(vm.least, vm.values, vm.pinned) },
  template: `
    <svg viewBox="0 0 230 222" role="img" :aria-label="title + ' by order'">
      <text x="130" y="14" class="title">{{ title }} by order</text>
      <g v-for="share in [0, 0.5, 1]">
        <path :d="'M44 ' + (190 - 156 * share) + 'H226'" class="grid"/>
        <text x="40" :y="194 - 156 * share" class="end">{{ top * share }}</text>
      </g>
      <g v-for="(value, i) in values" :transform="'translate(' + (56 + 22.5 * i) + ' 190)'">
        <rect class="now" x="-9" :width="pinned ? 9 : 18" :y="-156 * value / top" :height="156 * value / top"><title>{{ value.toFixed(1) }}</title></rect>
        <rect v-if="pinned" class="pinned" width="9" :y="-156 * pinned[i] / top" :height="156 * pinned[i] / top"/>
        <text y="14">{{ i + 1 }}</text>
      </g>
      <text x="135" y="218">order</text>
    </svg>`,
};

function axis(values, from, to) {
  const low = Math.min(...values);
  const step = roundAbove(Math.max(Math.max(...values) - low, 1e-3 * low) / 5);
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(Math.max(...values) / step) - first, 1);
  return {
    ticks: Array.from({ length: count + 1 }, (_, i) => +((first + i) * step).toPrecision(6)),
    at: (value) => from + ((to - from) * (value / step - first)) / count,
  };
}

export const FrontChart = {
  props: ["front", "adopted"],
  emits: ["pick"],
  computed: {
    x: (vm) => axis([vm.front.limit, ...vm.front.points.map((point) => point.outer_radius)], 56, 500),
    y: (vm) => axis(vm.front.points.map((point) => point.mass), 270, 22),
    shown: (vm) => vm.front.points[vm.adopted ?? vm.front.lightest ?? 0],
    size: (vm) => 1.05 * vm.front.points.at(-1).outer_radius,
  },
  template: `
    <div class="front">
      <svg viewBox="0 0 520 312">
        <g v-for="tick in x.ticks"><path :d="'M' + x.at(tick) + ' 22V270'" class="grid"/><text :x="x.at(tick)" y="286">{{ tick }}</text></g>
        <g v-for="tick in y.ticks"><path :d="'M56 ' + y.at(tick) + 'H500'" class="grid"/><text x="50" :y="y.at(tick) + 4" class="end">{{ tick }}</text></g>
        <text x="278" y="305">outer radius [mm]</text><text transform="translate(13 146) rotate(-90)">mass [g]</text>
        <path :d="'M' + x.at(front.limit) + ' 18V270'" class="limit"/><text :x="x.at(front.limit)" y="12">largest allowed</text>
        <circle v-for="(point, i) in front.points" :cx="x.at(point.outer_radius)" :cy="y.at(point.mass)" :r="i === adopted || i === front.lightest ? 7 : 5"
          class="point" :class="{ beyond: point.outer_radius > front.limit, lightest: i === front.lightest, adopted: i === adopted }"
          role="button" tabindex="0" @click="$emit('pick', i)" @keydown.enter="$emit('pick', i)">
          <title>{{ point.mass.toFixed(1) }} g at {{ point.outer_radius.toFixed(1) }} mm</title>
        </circle>
      </svg>
      <div>
        <svg :viewBox="[-size, -1.1 * shown.web_radius, 2 * size, size + 1.1 * shown.web_radius].join(' ')" class="section" role="img" aria-label="The section">
          <circle :r="shown.web_radius" class="metal"/>
          <polygon v-for="loop in shown.outline" :points="loop.map(([s, t]) => t + ',' + s).join(' ')" class="weight"/>
        </svg>
        <p class="choice"><b>{{ adopted === undefined ? "Not adopted yet: click a point" : "Adopted" }}</b><br>
          {{ shown.mass.toFixed(1) }} g, outer radius {{ shown.outer_radius.toFixed(2) }} mm<br>
          thickness {{ shown.thickness.toFixed(2) }} mm, radius {{ shown.radius.toFixed(2) }} mm<br>
          height {{ shown.height.toFixed(2) }} mm, arc {{ shown.arc.toFixed(1) }}°, flare {{ shown.flare.toFixed(1) }}°</p>
        <p v-if="shown.outer_radius > front.limit" class="reason">This section is larger than allowed.</p>
      </div>
    </div>`,
};
