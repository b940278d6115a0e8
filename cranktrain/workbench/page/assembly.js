// The assembly in vtk.js, moved by the matrices that the server sends.

const FRAME_MS = 40;
const NEARER = 0.5;

const rgb = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16) / 255);

// Shrinking an arrow toward the eye leaves its picture as it is, but puts it in front of every part.
const towardEye = (matrix, eye) =>
  matrix.map((value, i) => (i % 4 === 3 ? value : NEARER * value + (i >= 12 ? (1 - NEARER) * eye[i - 12] : 0)));

const Actors = {
  inject: ["view"],
  props: ["scene", "frame"],
  data: (vm) => ({ eye: vm.scene.camera.position }),
  computed: {
    looks: (vm) => vm.scene.actors.map((actor) => ({ color: rgb(actor.colour), opacity: actor.opacity, interpolation: 0, ambient: 0.25, diffuse: 0.8 })),
    places: (vm) =>
      vm.scene.actors.map(({ matrices, on_top }) => ({ userMatrix: on_top ? towardEye(matrices[vm.frame], vm.eye) : matrices[vm.frame] })),
  },
  mounted() {
    const camera = this.view.renderer.getActiveCamera();
    this.watch = camera.onModified(() => {
      if (camera.getPosition().some((value, i) => value !== this.eye[i])) this.eye = camera.getPosition();
    });
    // The view resets its camera as the meshes arrive, so ours is set after them.
    this.timer = setTimeout(() => {
      camera.set(this.scene.camera);
      this.view.style.setCenterOfRotation(this.scene.camera.focalPoint);
    }, 200);
  },
  updated() {
    this.view.renderer.resetCameraClippingRange();
  },
  beforeUnmount() {
    clearTimeout(this.timer);
    this.watch.unsubscribe();
  },
  template: `
    <vtk-geometry-representation v-for="(actor, i) in scene.actors" :actor="places[i]" :property="looks[i]" :mapper="{}">
      <vtk-polydata :points="actor.points" :polys="actor.polys"/>
    </vtk-geometry-representation>`,
};

export const MovingAssembly = {
  components: { Actors },
  props: ["scene"],
  data: () => ({ frame: 10, playing: true, drawable: Boolean(document.createElement("canvas").getContext("webgl2")) }),
  mounted() {
    this.timer = setInterval(() => {
      if (this.playing) this.frame = (this.frame + 1) % this.scene.degrees.length;
    }, FRAME_MS);
  },
  beforeUnmount() {
    clearInterval(this.timer);
  },
  template: `
    <div v-if="drawable">
      <div class="stage"><vtk-view :background="[1, 1, 1]"><actors :scene="scene" :frame="frame"/></vtk-view></div>
      <p class="row">
        <button @click="playing = !playing">{{ playing ? "Pause" : "Play" }}</button>
        <input type="range" aria-label="Crank angle" min="0" :max="scene.degrees.length - 1" v-model.number="frame" @input="playing = false">
        <span id="angle">{{ scene.degrees[frame] }}°</span>
      </p>
      <p class="hint">Drag to orbit. Black: free force. Pink: main bearings. {{ scene.scale }}.</p>
    </div>
    <p v-else class="hint">This browser has no WebGL, so it cannot show the assembly.</p>`,
};
