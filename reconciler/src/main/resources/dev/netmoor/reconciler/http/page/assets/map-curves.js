// Bends the edges around nodes, headings and each other, so that an edge does not seem to end at a node that it only passes.
import { least, sum } from './numbers.js';

const OFFSETS = [0, ...[14, 30, 50, 75, 105, 145, 190].flatMap((offset) => [offset, -offset])];
const COARSE_OFFSETS = [0, 30, -30, 75, -75, 105, -105, 190, -190];
const MOST_SEARCHED_WIDELY = 30;
const SQUARE = 6;
const CLEARANCE = 7;
const ARROWHEAD = 8;
const LONG = 260;
const LEAST_SQUARES = 4;

/** What a curve pays for each square that it crosses, and for each pixel that it bends. */
const COSTS = { length: 1, edge: 1.5, arrowhead: 5, heading: 8, node: 25, beyondMap: 200, bending: 0.04 };

/** Returns, by edge id, the weights and distances of the control points of a Cytoscape `unbundled-bezier`. */
export function curvesOf(edges, { boxes, headings, width, height }) {
  const costs = new CostGrid(width, height);
  headings.forEach((box) => costs.addBox(box, COSTS.heading));
  boxes.forEach((box) => costs.addBox({ ...box, width: box.width + SQUARE, height: box.height + SQUARE }, COSTS.node));
  const endsOf = (edge) => [boxes.get(edge.source.id), boxes.get(edge.target.id)];
  // Short edges have the fewest ways to go, so they choose first.
  const shortestFirst = edges.filter((edge) => edge.source !== edge.target)
    .sort((one, other) => distance(...endsOf(one)) - distance(...endsOf(other)));
  const prominent = new Set(edges.filter((edge) => edge.verdict !== 'allowed').slice(0, MOST_SEARCHED_WIDELY));
  return new Map(shortestFirst.map((edge) => [edge.id, route(...endsOf(edge), costs, prominent.has(edge))]));
}

function route(from, to, costs, searchWidely) {
  const weights = weightsOf(from, to);
  const visible = (distances) =>
    pointsOf(from, to, controlsOf(from, to, weights, distances)).filter((point) => !covers(from, point) && !covers(to, point));
  const costOf = (distances) => {
    if (controlsOf(from, to, weights, distances).some((point) => covers(from, point) || covers(to, point))) return Infinity;
    const points = visible(distances);
    // A shorter edge could not show its dashes.
    const tooShort = points.length < LEAST_SQUARES;
    const bending = sum([...distances, 0].map((each, index) => Math.abs(each - (distances[index - 1] ?? 0))));
    return sum(points.map((point) => costs.at(point))) + bending * COSTS.bending + (tooShort ? COSTS.node : 0);
  };

  // Trying every combination is too slow, so this takes the best of some, and then moves one control point at a time.
  const evenArcs = OFFSETS.map((offset) => weights.map(() => offset));
  let distances = least(searchWidely ? [...evenArcs, ...combinationsOf(COARSE_OFFSETS, weights.length)] : evenArcs, costOf);
  for (const index of [...weights.keys(), ...weights.keys()]) {
    distances = least(OFFSETS.map((offset) => distances.with(index, offset)), costOf);
  }
  visible(distances).forEach((point) => costs.add(point, COSTS.edge));
  costs.addBox({ ...visible(distances).at(-1), width: ARROWHEAD, height: ARROWHEAD }, COSTS.arrowhead);
  return { weights, distances };
}

const combinationsOf = (values, length) =>
  (length === 0 ? [[]] : combinationsOf(values, length - 1).flatMap((rest) => values.map((value) => [value, ...rest])));

/** Cytoscape does not draw an edge whose control point is inside one of its nodes, so the weights stay clear of both. */
function weightsOf(from, to) {
  const shareWithin = (box) => Math.min(
    (box.width / 2 + CLEARANCE + 1) / Math.abs(to.x - from.x), (box.height / 2 + CLEARANCE + 1) / Math.abs(to.y - from.y));
  const long = distance(from, to) > LONG;
  const [first, last] = [from, to].map((box) => Math.max(long ? 0.15 : 0.3, shareWithin(box)));
  return long ? [first, (first + 1 - last) / 2, 1 - last] : [first, 1 - last];
}

function controlsOf(from, to, weights, distances) {
  const length = distance(from, to);
  return weights.map((weight, index) => {
    const { x, y } = between(from, to, weight);
    return { x: x - (to.y - from.y) * distances[index] / length, y: y + (to.x - from.x) * distances[index] / length };
  });
}

/** Samples the curve as Cytoscape draws it: one quadratic curve for each control point, joined halfway between them. */
function pointsOf(from, to, controls) {
  const points = [];
  controls.forEach((control, index) => {
    const start = index === 0 ? from : between(controls[index - 1], control, 0.5);
    const end = index === controls.length - 1 ? to : between(control, controls[index + 1], 0.5);
    const count = Math.ceil((distance(start, control) + distance(control, end)) / SQUARE);
    for (let step = 0; step < count; step++) {
      points.push(between(between(start, control, step / count), between(control, end, step / count), step / count));
    }
  });
  return points;
}

const distance = (one, other) => Math.hypot(other.x - one.x, other.y - one.y);

const between = (one, other, share) => ({ x: one.x + (other.x - one.x) * share, y: one.y + (other.y - one.y) * share });

const covers = (box, point) =>
  Math.abs(point.x - box.x) < box.width / 2 + CLEARANCE && Math.abs(point.y - box.y) < box.height / 2 + CLEARANCE;

/** The cost of crossing each small square of the map. */
class CostGrid {
  #across;
  #costs;

  constructor(width, height) {
    this.#across = Math.floor(width / SQUARE);
    this.#costs = new Float32Array(this.#across * Math.floor(height / SQUARE)).fill(COSTS.length);
  }

  at(point) {
    return this.#costs[this.#indexOf(point)] ?? COSTS.beyondMap;
  }

  add(point, cost) {
    this.#costs[this.#indexOf(point)] += cost;
  }

  addBox({ x, y, width, height }, cost) {
    const firstCentre = (start) => (Math.round(start / SQUARE) + 0.5) * SQUARE;
    for (let down = firstCentre(y - height / 2); down <= y + height / 2; down += SQUARE) {
      for (let across = firstCentre(x - width / 2); across <= x + width / 2; across += SQUARE) this.add({ x: across, y: down }, cost);
    }
  }

  #indexOf({ x, y }) {
    const column = Math.floor(x / SQUARE);
    return column < 0 || column >= this.#across ? -1 : Math.floor(y / SQUARE) * this.#across + column;
  }
}
