// The page's state is the server's: every action posts there, and shows the answer.
import { MovingAssembly } from "./assembly.js";
import { FrontChart, OrderChart, PolarChart } from "./charts.js";
import { EngineSketch, EntryField, GridTable, JobProgress, VerdictList, WebPicker } from "./controls.js";

const secret = new URLSearchParams(location.search).get("secret");
const steps = { engine: "1 Engine", balance: "2 Balance", section: "3 Counterweight", validate: "4 Validate", file: "Design file" };

async function request(path, query = {}, body = undefined) {
  let response;
  try {
    response = await fetch(`${path}?${new URLSearchParams({ ...query, secret })}`, { method: body ? "POST" : "GET", body });
  } catch {
    throw new Error("The workbench does not answer. Is it still running, and is the file within its size limit?");
  }
  if (!response.ok) {
    const text = await response.text();
    throw new Error(text.startsWith("{") ? JSON.parse(text).error : text);
  }
  return response;
}

// Requests go one after another, so that an older answer never replaces a newer one.
let queue = Promise.resolve();

const app = Vue.createApp({
  components: { EngineSketch, EntryField, FrontChart, GridTable, JobProgress, MovingAssembly, OrderChart, PolarChart, VerdictList, WebPicker },
  provide() {
    return { bench: this };
  },
  data: () => ({
    steps,
    counts: { 0: "none", 1: "one", 2: "two" },
    step: location.hash.slice(1) in steps ? location.hash.slice(1) : "engine",
    state: null,
    result: null,
    message: "",
    focused: "",
    slid: null,
    unsent: null,
  }),
  computed: {
    faulty: (vm) => Object.keys(vm.state.errors).length > 0,
    busy: (vm) => Boolean(vm.state.progress),
    fresh: (vm) => vm.result?.run === vm.state.runs && !vm.state.stale.outcome,
    estimated: (vm) => "gas[1].peak_pressure" in vm.state.values,
    traced: (vm) => vm.state.values["gas[1].file"],
    listsWeights: (vm) => ["counterweights", "shafts"].some((key) => vm.state.tables.includes(key)),
    mask: (vm) => vm.state.values["balance.webs"]?.replaceAll(" ", "") || "11".repeat(vm.state.analysis.throws),
    peaks() {
      const sides = [this.state.analysis, this.state.pinned].filter(Boolean);
      const rows = Object.keys(sides[0].peaks).map((label) => [label, ...sides.map((side) => side.peaks[label].toFixed(1))]);
      return { header: ["", "now", "pinned"].slice(0, sides.length + 1), rows, labels: 1 };
    },
  },
  methods: {
    go(step) {
      this.step = step;
      history.replaceState(null, "", `#${step}`);
    },
    attempt(work) {
      const done = queue.then(work).then(() => true, (error) => !(this.message = error.message));
      queue = done;
      return done;
    },
    async take(response) {
      const state = await (await response).json();
      if (state.runs && state.runs !== this.result?.run) {
        this.result = Vue.markRaw({ ...(await (await request("result")).json()), run: state.runs });
      }
      this.state = Vue.markRaw(state);
      clearTimeout(this.timer);
      if (state.progress) this.timer = setTimeout(this.refresh, 200);
    },
    refresh() {
      return this.attempt(() => this.take(request("state")));
    },
    act(...action) {
      this.message = "";
      return this.attempt(() => this.take(request("act", {}, JSON.stringify(action))));
    },
    async slide(value) {
      const idle = this.slid === null;
      this.slid = value;
      // While one value is on its way, only the latest of those that follow is kept.
      for (let sent; idle && this.slid !== null; ) {
        await this.act("edit", "balance.factor", (sent = this.slid));
        if (sent === this.slid) this.slid = null;
      }
    },
    async sendText() {
      if (await this.act("text", this.unsent)) this.unsent = null;
    },
    open(input, given) {
      this.message = "";
      for (const file of input.files) {
        const role = given ?? (/\.toml$/i.test(file.name) ? "design" : "file");
        this.attempt(() => this.take(request("upload", { role, name: file.name }, file)));
      }
      input.value = "";
    },
    download(kind) {
      this.attempt(async () => {
        const response = await request(`download/${kind}`);
        const link = document.createElement("a");
        link.download = response.headers.get("Content-Disposition").split('"')[1];
        link.href = URL.createObjectURL(await response.blob());
        link.click();
        setTimeout(() => URL.revokeObjectURL(link.href), 60000);
      });
    },
  },
  mounted() {
    this.refresh();
    addEventListener("focus", this.refresh);
  },
});
app.use(window.vue_vtk).mount("#app");
