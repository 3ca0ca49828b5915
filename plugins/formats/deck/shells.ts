import type { Entry } from "voigt/core";
import type { Card } from "../inp/cards.js";
import { cross, dot, type PlacedCard, type Vector } from "../inp/instances.js";
import type { Deck } from "./deck.js";
import { listIn } from "./ledger.js";
import { Orientation } from "./orientations.js";

/** What the plies need of the deck's materials. */
export interface PlyMaterials {
  isIsotropic(name: string, section: Card): boolean;
  /** Its name in the model. */
  use(name: string, section: Card, isTurnedOver: boolean): string;
}

interface Ply {
  readonly material: string;
  readonly thickness: number;
  /** Its turn about the normal from the first axis of its orientation. */
  readonly degrees: number;
  readonly orientation?: Orientation;
}

const GLOBAL_AXES = [0, 1, 2].map((i) => [0, 1, 2].map((k) => Number(i === k)));
/** Within 0.1° of the normal, both programs give up an orientation's first axis for its third. */
const NORMAL = Math.cos(Math.PI / 1800);
/** A radius this near the normal has a projection that depends on how the cell lies. */
const NEARLY_NORMAL = 0.95;
const MOST_LAYUPS = 200;

/** From the bottom up. */
function pliesOf(deck: Deck, placed: PlacedCard): Ply[] {
  const { card } = placed;
  const named = (name: string): Orientation => new Orientation(deck, placed, name);
  const orientation = card.has("ORIENTATION") ? named(card.name("ORIENTATION")) : undefined;
  const plies: Ply[] = [];
  const rows = card.firstRow();
  do {
    const thickness = rows.number(0);
    if (thickness <= 0) throw rows.fail(`The thickness is ${thickness}, but must be above 0.`);
    if (!card.has("COMPOSITE")) {
      rows.atMost(2);
      if (rows.next()) throw rows.fail("Only a COMPOSITE section has more than one line.");
      return [{ material: card.name("MATERIAL"), thickness, degrees: 0, orientation }];
    }
    rows.atMost(5);
    if (!rows.has(2)) throw rows.fail("A ply needs its material as the third value.");
    const degrees = rows.has(3) ? rows.tryNumber(3) : 0;
    const axes = Number.isNaN(degrees) ? { degrees: 0, orientation: named(rows.text(3)) } : { degrees, orientation };
    plies.push({ material: rows.text(2), thickness, ...axes });
  } while (rows.next());
  return card.has("SYMMETRIC") ? [...plies, ...[...plies].reverse()] : plies;
}

/** The angle in degrees, about a normal, between the projections of two directions. */
function angleBetween(from: Vector, to: Vector, normal: Vector): number {
  const radians = Math.atan2(dot(cross(from, to), normal), dot(from, to) - dot(from, normal) * dot(to, normal));
  // A thousandth of a degree hides the few digits that a deck's nodes have.
  return Math.round((radians * 180_000) / Math.PI) / 1000;
}

/** The parts that a `*SHELL SECTION` makes of its cells: one for each way in which its plies lie on them. */
export function shellParts(
  deck: Deck,
  placed: PlacedCard,
  cells: readonly number[],
  materials: PlyMaterials,
): { cells: number[]; keys: Entry }[] {
  const { card } = placed;
  const sheet = deck.sheet!;
  const refuse = (what: string): void => deck.refusals.add(card.place, `${card.title} ${what}`);
  const plies = pliesOf(deck, placed);
  const directed = plies.filter(({ material }) => !materials.isIsotropic(material, card));
  // Abaqus takes the axis of the second line for the normal, and CalculiX never does.
  if (directed.some(({ orientation }) => (orientation?.about ?? 3) !== 3))
    refuse("with an *ORIENTATION whose second line names the axis 1 or 2");

  const firstAxis = ({ orientation }: Ply, cell: number): Vector => {
    const [first, , third] = orientation?.at(sheet.centre(cell)) ?? GLOBAL_AXES;
    const cosine = Math.abs(dot(first, sheet.normal(cell)));
    if (orientation?.isCylindrical && cosine > NEARLY_NORMAL)
      refuse("with a cylindrical *ORIENTATION whose radius is normal to the shell");
    return cosine > NORMAL ? third : first;
  };
  const layups = new Map<string, number[]>();
  for (const cell of cells) {
    const leader = directed.at(0);
    const isRadial = leader?.orientation?.isCylindrical;
    const direction = leader && (isRadial ? leader.orientation.radius(sheet.centre(cell)) : firstAxis(leader, cell));
    const angles = plies.map((ply) =>
      directed.includes(ply) ? ply.degrees + angleBetween(direction!, firstAxis(ply, cell), sheet.normal(cell)) : 0,
    );
    const isTurnedOver = sheet.turnedOver.has(cell) && (plies.length > 1 || directed.length > 0);
    listIn(
      layups,
      JSON.stringify([isRadial ? leader.orientation.entry().axis1 : direction, angles, isTurnedOver]),
    ).push(cell);
  }
  if (layups.size > MOST_LAYUPS) refuse("whose orientations meet at another angle in each cell");

  return [...layups].slice(0, MOST_LAYUPS).map(([key, own]) => {
    const [direction, angles, isTurnedOver] = JSON.parse(key) as [unknown[] | null, number[], boolean];
    const listed = plies.map(({ material, thickness }, k) => ({
      material: materials.use(material, card, isTurnedOver),
      thickness,
      ...(angles[k] !== 0 && { angle: isTurnedOver ? -angles[k] : angles[k] }),
    }));
    if (isTurnedOver) listed.reverse();
    const section = listed.length === 1 && angles[0] === 0 ? listed[0] : { section: { plies: listed } };
    return { cells: own, keys: { ...section, ...(direction && { direction }) } };
  });
}
