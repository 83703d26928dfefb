import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DirectionalLight,
  Group,
  HemisphereLight,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  OrthographicCamera,
  Quaternion,
  RingGeometry,
  Scene,
  Vector3,
  WebGLRenderer,
} from 'three';
import type { Findings } from '../../contract.js';

export type Heads = NonNullable<Findings['shoulders']['heads']>;

export interface Mark {
  letter: string;
  /** From -1 to 1: to the right, upwards and towards the viewer. */
  place: Vector3;
}

export interface BoneScene {
  /** In radians: the near side moves to the right and downwards. */
  turn(right: number, down: number): void;
  zoom(factor: number): void;
  reset(): void;
  dispose(): void;
}

const [BONE, METAL] = [new Color('#e6dcc6'), new Color('#58b4ff')];
const RING = { complete: '#5fd39a', cut: '#f0b860', gapMm: 5 };
const [X, Y] = [new Vector3(1, 0, 0), new Vector3(0, 1, 0)];
const DIRECTIONS = { R: [-1, 0, 0], L: [1, 0, 0], A: [0, -1, 0], P: [0, 1, 0], H: [0, 0, 1], F: [0, 0, -1] };
/** The head is up, and the patient faces the viewer. */
const FRONT = new Quaternion().setFromAxisAngle(X, -Math.PI / 2);

/** Reads what `packSurface` wrote. */
function geometryOf(bytes: ArrayBuffer): BufferGeometry {
  const [vertices = 0, triangles = 0] = new Uint32Array(bytes, 0, 2);
  const colours = new Float32Array(3 * vertices);
  new Uint8Array(bytes, 8 + 12 * (vertices + triangles)).forEach((isMetal, n) =>
    (isMetal ? METAL : BONE).toArray(colours, 3 * n),
  );
  const geometry = new BufferGeometry()
    .setAttribute('position', new BufferAttribute(new Float32Array(bytes, 8, 3 * vertices), 3))
    .setAttribute('color', new BufferAttribute(colours, 3))
    .setIndex(new BufferAttribute(new Uint32Array(bytes, 8 + 12 * vertices, 3 * triangles), 1));
  geometry.computeVertexNormals();
  geometry.computeBoundingBox();
  return geometry;
}

function ringOf({ centre, radiusMm, complete }: Heads[number]): Mesh<RingGeometry, MeshBasicMaterial> {
  const ring = new Mesh(
    new RingGeometry(radiusMm + RING.gapMm, radiusMm + RING.gapMm + 1.5, 64),
    new MeshBasicMaterial({ color: complete ? RING.complete : RING.cut, depthTest: false, transparent: true }),
  );
  ring.position.set(...centre);
  return ring;
}

/** Draws only when something has changed, and then tells where the marks are. */
export function showBones(
  context: WebGL2RenderingContext,
  bytes: ArrayBuffer,
  heads: Heads,
  onDrawn: (marks: Mark[]) => void,
): BoneScene {
  const canvas = context.canvas as HTMLCanvasElement;
  const renderer = new WebGLRenderer({ canvas, context });
  const bones = new Mesh(geometryOf(bytes), new MeshLambertMaterial({ vertexColors: true }));
  const rings = heads.map(ringOf);
  const box = bones.geometry.boundingBox!;
  const extent = box.getSize(new Vector3());
  const patient = new Group().add(bones, ...rings);
  box.getCenter(patient.position).negate();
  const pivot = new Group().add(patient);
  const lamp = new DirectionalLight('#fff', 2.2);
  lamp.position.set(-0.4, 0.5, 1);
  const scene = new Scene().add(pivot, lamp, new HemisphereLight('#fff', '#223', 0.7));
  const camera = new OrthographicCamera(0, 0, 0, 0, -extent.length(), extent.length());
  let frame = 0;

  function draw(): void {
    frame = 0;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width || !height) return;
    const [across, up] = [width, height].map((pixels) => Math.round(pixels * devicePixelRatio)) as [number, number];
    if (canvas.width !== across || canvas.height !== up) renderer.setSize(across, up, false);
    const scale = 0.6 * Math.max(Math.max(extent.x, extent.y) / width, extent.z / height);
    Object.assign(camera, { left: -scale * width, right: scale * width, top: scale * height, bottom: -scale * height });
    camera.updateProjectionMatrix();
    for (const ring of rings) ring.quaternion.copy(pivot.quaternion).invert();
    renderer.render(scene, camera);
    onDrawn(
      Object.entries(DIRECTIONS).map(([letter, way]) => ({
        letter,
        place: new Vector3(...way).applyQuaternion(pivot.quaternion),
      })),
    );
  }
  const redraw = (): void => void (frame ||= requestAnimationFrame(draw));
  const observer = new ResizeObserver(redraw);
  observer.observe(canvas);
  canvas.addEventListener('webglcontextrestored', redraw);
  pivot.quaternion.copy(FRONT);

  return {
    turn(right, down) {
      pivot.rotateOnWorldAxis(Y, right).rotateOnWorldAxis(X, down);
      redraw();
    },
    zoom(factor) {
      camera.zoom = Math.min(8, Math.max(0.5, camera.zoom * factor));
      redraw();
    },
    reset() {
      pivot.quaternion.copy(FRONT);
      camera.zoom = 1;
      redraw();
    },
    dispose() {
      cancelAnimationFrame(frame);
      observer.disconnect();
      canvas.removeEventListener('webglcontextrestored', redraw);
      for (const { geometry, material } of [bones, ...rings]) {
        geometry.dispose();
        material.dispose();
      }
      renderer.dispose();
      renderer.forceContextLoss();
    },
  };
}
