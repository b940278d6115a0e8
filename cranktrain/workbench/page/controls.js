// Fields, tables and the drawings that explain them.

export const EntryField = {
  inject: ["bench"],
  props: ["name", "label", "usual", "choices"],
  data: () => ({ typing: null }),
  computed: {
    value: (vm) => vm.bench.state.values[vm.name],
    error: (vm) => vm.bench.state.errors[vm.name],
  },
  methods: {
    async send(entry) {
      await this.bench.act("edit", this.name, entry);
      if (this.typing === entry) this.typing = null;
    },
  },
  template: `
    <label class="field" :class="{ bad: error }" @focusin="bench.focused = name">
      <span>{{ label }}</span>
      <select v-if="choices" :name="name" :value="value ?? usual ?? ''" @change="send($event.target.value)">
        <option v-for="(text, key) in choices" :value="key">{{ text }}</option>
      </select>
      <input v-else :name="name" :value="typing ?? value" :placeholder="usual" :aria-invalid="Boolean(error)"
        @input="typing = $event.target.value" @change="send($event.target.value)">
      <small v-if="error" class="reason">{{ error }}</small>
    </label>`,
};

export const GridTable = {
  props: ["grid"],
  template: `
    <table v-if="grid">
      <thead><tr><th v-for="(cell, i) in grid.header" :class="{ number: i >= grid.labels }">{{ cell }}</th></tr></thead>
      <tbody><tr v-for="row in grid.rows"><td v-for="(cell, i) in row" :class="{ number: i >= grid.labels }">{{ cell }}</td></tr></tbody>
      <caption v-if="grid.footnote" class="hint">{{ grid.footnote }}</caption>
    </table>`,
};

export const JobProgress = {
  props: ["progress"],
  template: `<p v-if="progress" role="status"><progress :value="progress.share"></progress> {{ progress.text }}…</p>`,
};

export const WebPicker = {
  props: ["mask"],
  emits: ["pick"],
  methods: {
    flip(index) {
      this.$emit("pick", this.mask.slice(0, index) + (1 - this.mask[index]) + this.mask.slice(index + 1));
    },
  },
  template: `
    <div class="webs">
      <button v-for="(digit, index) in mask" class="web" :aria-pressed="digit === '1'" :aria-label="'web ' + (index + 1)" @click="flip(index)"></button>
    </div>
    <p class="hint">Click a web to give it a weight, or to take it off.</p>`,
};

export const EngineSketch = {
  props: ["active"],
  data: () => ({
    // Key, label, the dimension line's ends, and where the label stands.
    dimensions: [
      ["engine.bore", "bore", [70, 16, 150, 16], [110, 10]],
      ["piston.skirt_length", "skirt", [58, 62, 58, 92], [36, 81]],
      ["rod.length", "rod length", [135, 54, 169, 176], [194, 122]],
      ["engine.stroke", "stroke", [48, 159, 48, 253], [23, 210]],
      ["layout.pitch", "pitch", [285, 136, 365, 136], [325, 129]],
      ["layout.bank_angle", "bank angle", [298, 48, 352, 48], [325, 34]],
    ],
  }),
  template: `
    <svg viewBox="0 0 430 290" class="sketch" role="img" aria-label="What each dimension means">
      <defs><marker id="tip" viewBox="0 0 8 6" refX="8" refY="3" markerWidth="8" markerHeight="6" orient="auto-start-reverse"><path d="M0 0L8 3L0 6z"/></marker></defs>
      <path class="thin" d="M70 12V130M150 12V130M44 159H110M44 253H110M54 62H110M54 92H70M110 62L139 53M144 183L173 175M285 132V170M365 132V242M325 98L290 32M325 98L360 32"/>
      <path class="weight" d="M95 192L52 216A62 62 0 0 0 118 268L124 221z"/>
      <circle class="thin dashed" cx="110" cy="206" r="47"/>
      <rect class="metal" x="73" y="32" width="74" height="60" rx="3"/>
      <path class="web-line" d="M110 206L144 183"/><path class="rod" d="M110 62L144 183"/>
      <circle class="metal" cx="110" cy="62" r="8"/><circle class="metal" cx="144" cy="183" r="12"/><circle class="metal" cx="110" cy="206" r="14"/>
      <text x="182" y="66">small end</text><text x="182" y="202">big end</text>
      <path class="web-line" d="M245 206H265V172H305V206H345V240H385V206H410"/>
      <path class="weight" d="M259 211h12v40h-12zM299 211h12v40h-12zM339 161h12v40h-12zM379 161h12v40h-12z"/>
      <text x="325" y="274">throws, each with two webs</text>
      <g v-for="[key, label, [x1, y1, x2, y2], [x, y]] in dimensions" :class="{ active: active === key }">
        <line :x1="x1" :y1="y1" :x2="x2" :y2="y2" class="dimension" marker-start="url(#tip)" marker-end="url(#tip)"/>
        <text :x="x" :y="y">{{ label }}</text>
      </g>
    </svg>`,
};

export const VerdictList = {
  props: ["id", "judged", "stale"],
  template: `
    <p :id="id" class="verdict" :class="stale ? 'STALE' : judged.overall.state">
      <template v-if="stale">Stale: the design has changed. Validate again.</template>
      <template v-else>Verdict: {{ judged.overall.state }} <small>{{ judged.overall.text }}</small></template></p>
    <div :class="{ stale }">
      <p v-for="verdict in judged.verdicts" class="finding"><b>{{ verdict.topic }}</b> <b :class="verdict.state">{{ verdict.state }}</b><br>{{ verdict.text }}</p>
      <p v-for="note in judged.notes" class="hint">{{ note }}</p>
    </div>`,
};
