/** The engine's `geometry`. Every number that the course shows comes through here, or from a figure's own scene. */

import type * as Exports from "#engine";
import { type Engine, startEngine } from "../engine/engine";

/** Sixteen numbers, column by column. */
export type Matrix = readonly number[];
/** (x, y, z), or with w as a fourth. */
export type Vector = readonly number[];

let engine: Engine | undefined;

/** Wait for this before any other call. */
export async function startGeometry(): Promise<void> {
  engine = await startEngine();
}

function call<Result>(work: (exports: typeof Exports) => Result): Result {
  if (!engine) {
    throw new Error("the engine has not started");
  }
  const { exports } = engine;
  return engine.call(() => work(exports));
}

const pack = (numbers: readonly number[]) => Float64Array.from(numbers);
const unpack = (numbers: Float64Array | undefined) => numbers && [...numbers];

function split(numbers: Float64Array, length: number): number[][] {
  return Array.from({ length: numbers.length / length }, (_, part) => [
    ...numbers.subarray(part * length, (part + 1) * length),
  ]);
}

export const point = ([x = 0, y = 0, z = 0]: Vector): Vector => [x, y, z, 1];
export const direction = ([x = 0, y = 0, z = 0]: Vector): Vector => [x, y, z, 0];
export const xyz = ([x = 0, y = 0, z = 0]: Vector): [number, number, number] => [x, y, z];
export const xy = ([x = 0, y = 0]: Vector): [number, number] => [x, y];
export const column = (matrix: Matrix, index: number): Vector => matrix.slice(4 * index, 4 * index + 4);
export const row = (matrix: Matrix, index: number): Vector => matrix.filter((_, place) => place % 4 === index);

export const format = (value: number) => call((e) => e.formatNumber(value)).replace("-", "−");
/** Of steps as a scene writes them, such as `Translate(1, 0, 0), RotateZ(45)`. */
export const product = (steps: string): Matrix => [...call((e) => e.product(steps))];
export const projection = (camera: string, aspect = 1): Matrix => [...call((e) => e.projection(camera, aspect))];
export const multiply = (left: Matrix, right: Matrix): Matrix => [...call((e) => e.multiply(pack(left), pack(right)))];
export const transform = (by: Matrix, vector: Vector): Vector => [...call((e) => e.transform(pack(by), pack(vector)))];
export const inverse = (of: Matrix) => unpack(call((e) => e.inverse(pack(of))));
export const determinant = (of: Matrix) => call((e) => e.determinant(pack(of)));
export const normalMatrix = (of: Matrix): Matrix => [...call((e) => e.normalMatrix(pack(of)))];
export const length = (of: Vector) => call((e) => e.length(pack(xyz(of))));
export const angleBetween = (one: Vector, other: Vector) =>
  call((e) => e.angleBetween(pack(xyz(one)), pack(xyz(other))));
export const divide = (of: Vector) => unpack(call((e) => e.divide(pack(of))));
export const localReading = (factors: Matrix[]) =>
  split(
    call((e) => e.localReading(pack(factors.flat()))),
    16,
  );
export const globalReading = (factors: Matrix[]) =>
  split(
    call((e) => e.globalReading(pack(factors.flat()))),
    16,
  );
export const vanishingPoint = (clipFromModel: Matrix, along: Vector) =>
  unpack(call((e) => e.vanishingPoint(pack(clipFromModel), pack(xyz(along)))));
export const fovForHeight = (height: number, distance: number) => call((e) => e.fovForHeight(height, distance));
export const clipToNearPlane = (corners: Vector[]) =>
  split(
    call((e) => e.clipToNearPlane(pack(corners.flat()))),
    4,
  );
export const depthAt = (of: Matrix, distance: number) => call((e) => e.depthAt(pack(of), distance));
export const distanceAt = (of: Matrix, depth: number) => call((e) => e.distanceAt(pack(of), depth));
export const depthResolution = (of: Matrix, distance: number, step: number) =>
  call((e) => e.depthResolution(pack(of), distance, step));

/** A point's coordinates in the frame that these steps place. */
export const seenFrom = (steps: string, place: Vector) => xyz(transform(inverse(product(steps)) ?? [], point(place)));

/** The point that is so many times a direction away. */
export const moved = (from: Vector, by: Vector, times = 1) =>
  xyz(from).map((value, axis) => value + times * (by[axis] ?? 0));

/** As RON writes them. */
export const ronList = (points: Vector[]) => `[${points.map((each) => `(${xyz(each).join(", ")})`).join(", ")}]`;
export const ronRows = (matrix: Matrix) =>
  `[${[0, 1, 2, 3].map((index) => `(${row(matrix, index).join(", ")})`).join(", ")}]`;

/** Convex polygons, each as a fan of triangles. If there are none it is one of no size, since a mesh cannot be empty. */
export function ronTriangles(polygons: Vector[][]): string {
  const fan = ([first = [], ...others]: Vector[]) =>
    others.slice(1).flatMap((corner, index) => [first, others[index] ?? [], corner]);
  const corners = polygons.flatMap(fan);
  return ronList(corners.length > 0 ? corners : [[], [], []]);
}
