import type { Entry } from "voigt/core";
import type { Card } from "../inp/cards.js";
import type { PlacedCard } from "../inp/instances.js";
import { readAmplitudes } from "./amplitudes.js";
import type { Deck, Sourced } from "./deck.js";
import { DistributedLoads } from "./distributed.js";
import { Freedoms } from "./freedoms.js";
import type { Condition, Conditions, Moment } from "./ledger.js";
import { PointLoads, Supports } from "./nodal.js";
import type { Sections } from "./sections.js";
import { hasEqualIncrements, procedureKeys, type Step } from "./steps.js";
import { Temperatures } from "./temperatures.js";

/** The entries of all the steps. One that several steps have is listed once, and so carries over unchanged. */
class Timeline {
  private readonly entries = new Map<string, Sourced & { readonly steps: string[] }>();

  add(step: Step, all: readonly Sourced[]): void {
    for (const sourced of all) {
      let key = JSON.stringify(sourced.entry);
      while (this.entries.get(key)?.steps.at(-1) === step.name) key += "+";
      if (!this.entries.has(key)) this.entries.set(key, { ...sourced, steps: [] });
      this.entries.get(key)!.steps.push(step.name);
    }
  }

  list(stepCount: number): Sourced[] {
    return [...this.entries.values()].map(({ entry, place, steps }) => ({
      place,
      entry: steps.length === stepCount ? entry : { ...entry, in: steps },
    }));
  }
}

/** Follows the steps of a deck, and turns each into an analysis with the loads and supports that stand in it. */
export class History {
  readonly analyses = new Map<string, Sourced>();
  readonly supports = new Timeline();
  readonly loads = new Timeline();
  private readonly held: Supports;
  private readonly temperatures: Temperatures;
  private readonly forces: readonly Conditions[];
  private readonly applied: readonly Conditions[];
  private readonly scheduleOf: ReturnType<typeof readAmplitudes>;
  private isFinite: boolean;
  private hasEndedLoads = false;
  /** The last buckling step. */
  private buckled?: Step;
  /** The last static or dynamic step, and its loads. */
  private base?: { readonly step: Step; readonly loads: readonly Sourced[] };

  constructor(
    private readonly deck: Deck,
    private readonly sections: Sections,
    before: readonly PlacedCard[],
  ) {
    const freedoms = new Freedoms(deck);
    this.held = new Supports(deck, freedoms);
    this.temperatures = new Temperatures(deck);
    this.forces = [
      new PointLoads(deck, freedoms, "mechanics"),
      new DistributedLoads(deck, ["DLOAD", "DSLOAD"], "mechanics"),
      this.temperatures,
    ];
    this.applied = [
      ...this.forces,
      new PointLoads(deck, freedoms, "heat"),
      new DistributedLoads(deck, ["DFLUX", "DSFLUX"], "heat"),
      new DistributedLoads(deck, ["FILM", "SFILM"], "heat"),
    ];
    this.scheduleOf = readAmplitudes(deck);
    this.isFinite = sections.isHyperelastic;
    this.read(this.held, before);
  }

  private read(conditions: Conditions, cards: readonly PlacedCard[], step?: Step): void {
    const own = cards.filter(({ card }) => conditions.keywords.includes(card.keyword));
    const renewing = own.map(({ card }) => card).filter((card) => card.word("OP") === "NEW");
    const refuse = (what: string): void =>
      this.deck.refusals.add(renewing[0].place, `${renewing[0].title}, OP=NEW ${what}`);
    if (step && renewing.length > 0) {
      // In both cases CalculiX and Abaqus keep different loads.
      if (renewing[0] !== own[0].card) refuse("after a card of its kind without it in the same step");
      const isRenewed = ({ keyword }: Card): boolean => renewing.some((card) => card.keyword === keyword);
      const other = [...conditions.ledger.clearBefore(step.index)].find((card) => !isRenewed(card));
      if (other) refuse(`while an earlier ${other.title} stands`);
    }
    for (const placed of own)
      conditions.read(placed, {
        card: placed.card,
        step: step?.index ?? 0,
        schedule: this.scheduleOf(placed.card, step),
      });
  }

  private momentOf(step: Step, followsTime: boolean): Moment {
    return {
      physics: step.type === "heat" ? "heat" : "mechanics",
      timing: ({ origin }) => origin.schedule(step, followsTime),
      finalFactor: ({ origin }) => {
        if (step.type === "transient" && origin.schedule(step, true).amplitude)
          this.deck.refusals.add(origin.card.place, `${origin.card.title}, AMPLITUDE with *DYNAMIC`);
        if (followsTime && this.sections.isPlastic && origin.schedule(step, true).amplitude)
          this.deck.refusals.add(origin.card.place, `${origin.card.title}, AMPLITUDE with *PLASTIC`);
        return origin.schedule(step, false).factor;
      },
    };
  }

  /** Voigt takes a load that ends off gradually. Under a new amplitude a deck drops it at once, and plasticity can tell. */
  private refuseSuddenChange(loads: readonly Sourced[]): void {
    const standing = new Set(loads.map(({ entry }) => JSON.stringify(entry)));
    const timed = loads.find(({ entry }) => entry.amplitude);
    if (
      timed &&
      this.base?.loads.some(({ entry }) => entry.type === timed.entry.type && !standing.has(JSON.stringify(entry)))
    )
      this.deck.refusals.add(timed.place, "A load with an AMPLITUDE in place of an earlier step's, with *PLASTIC");
  }

  /** Sequences of steps that CalculiX and Abaqus read differently, from each other or from Voigt. */
  private screen(step: Step): void {
    const { deck, base, buckled } = this;
    const { type, card, index } = step;
    const perturbs = base && card.has("PERTURBATION");
    if (type === "static" && perturbs) deck.refusals.add(card.place, "*STEP, PERTURBATION for a *STATIC after another");
    if (type === "static" && buckled?.card.has("PERTURBATION"))
      deck.refusals.add(card.place, "*STATIC after a *BUCKLE with PERTURBATION");
    const isFromBuckling = ({ origin }: Condition): boolean => origin.step === buckled?.index;
    const keepsBucklingLoads =
      buckled && this.forces.some(({ ledger }) => [...ledger.standing().keys()].some(isFromBuckling));
    if (type === "static" && (this.hasEndedLoads || keepsBucklingLoads))
      deck.warnAt(
        card.place,
        "as in CalculiX, a *BUCKLE or a PERTURBATION step has replaced the loads before it by its own. Abaqus would go back to them.",
      );
    if (type === "modal" && perturbs && base.loads.some(({ entry }) => entry.type === "pressure"))
      deck.warnAt(
        card.place,
        "the frequencies include the stiffness of the pressure as it follows the surface. CalculiX has another, and other frequencies.",
      );
    const heating =
      type === "static" && this.isFinite && step.cards.find((placed) => placed.card.keyword === "TEMPERATURE");
    if (heating && [...this.sections.materials.values()].some(({ entry }) => entry.expansion !== undefined))
      deck.warnAt(
        heating.card.place,
        "under NLGEOM thermal stresses can differ from CalculiX's, by a fraction of about the thermal strain.",
      );
    if (this.isFinite && this.sections.isPlastic && (type === "static" || type === "transient"))
      deck.warnAt(
        deck.mesh.all("PLASTIC")[0].card.place,
        "under NLGEOM CalculiX has another theory of plasticity, and the answers differ by a fraction of about the strain.",
      );
    if (type === "buckling" && deck.motions === 2)
      deck.warnAt(
        step.procedure.place,
        "CalculiX 2.20 can give plane elements twice the buckling factor of its solids and of Euler's formula. Voigt does not.",
      );
    if (type !== "buckling" || !perturbs) return;
    if (!this.isFinite)
      deck.warnAt(card.place, "the linear step before gives its stress, but not its deformed shape as in CalculiX.");
    const moved = [...this.held.ledger.standing().keys()].find(
      ({ value, origin }) => origin.step === index && value !== 0,
    );
    if (moved) deck.refusals.add(moved.place, "*BOUNDARY with a value in a *BUCKLE with PERTURBATION");
  }

  /** Loads come at once in a dynamic step. A support cannot, and each program has its own way of making it. */
  private screenDynamic(step: Step): void {
    const { card, procedure } = step;
    const { refusals } = this.deck;
    if (!hasEqualIncrements(step))
      this.deck.warnAt(
        procedure.place,
        "Voigt picks the increments by their error. CalculiX picks them by its iterations alone, and its answer differs if they are long.",
      );
    if (this.deck.motions === 2)
      this.deck.warnAt(
        procedure.place,
        "in CalculiX 2.20 plane elements move otherwise than a layer of its own bricks, by tens of percent. Voigt's move as the bricks do.",
      );
    if (card.has("PERTURBATION")) refusals.add(card.place, "*STEP, PERTURBATION with *DYNAMIC");
    if (card.has("AMPLITUDE")) refusals.add(card.place, "*STEP, AMPLITUDE with *DYNAMIC");
    if (this.buckled) refusals.add(card.place, "*DYNAMIC after *BUCKLE");
    const moved = [...this.held.ledger.standing().keys()].filter(
      ({ value, origin }) => origin.step > (this.base?.step.index ?? -1) && value !== 0 && value !== "current",
    );
    const sudden = moved.find(({ origin }) => !origin.card.has("AMPLITUDE"));
    if (moved.length > 0)
      this.deck.warnAt(
        moved[0].place,
        "a support that accelerates acts on its neighbours through the mass of the cells between. CalculiX leaves that out, which shows on a coarse mesh.",
      );
    if (sudden) refusals.add(sudden.place, "*BOUNDARY with a value and no AMPLITUDE in a *DYNAMIC");
  }

  add(step: Step): void {
    const { type, card, cards, procedure } = step;
    const isPerturbation = card.has("PERTURBATION");
    const isEigenproblem = type === "modal" || type === "buckling";
    const isGeneral = type === "static" || type === "transient";
    if (card.has("NLGEOM") && (isGeneral || card.word("NLGEOM") !== "NO"))
      this.isFinite = card.word("NLGEOM") !== "NO" || this.sections.isHyperelastic;
    const isNonlinear = type === "static" && (this.isFinite || this.sections.isPlastic);
    const from = isGeneral || (isEigenproblem && isPerturbation) ? this.base : undefined;

    // As in CalculiX, such a step ends the loads of the steps before it.
    if (type === "buckling" || (type === "modal" && isPerturbation))
      for (const { ledger } of this.forces)
        this.hasEndedLoads = ledger.clearBefore(step.index).size > 0 || this.hasEndedLoads;
    for (const conditions of [this.held, ...this.applied]) this.read(conditions, cards, step);
    this.screen(step);
    if (type === "transient") this.screenDynamic(step);
    const moment = this.momentOf(step, isNonlinear || type === "transient");
    const acting = type === "modal" ? [this.temperatures] : this.applied;
    const loads = acting.flatMap((conditions) => conditions.entries(moment));
    if (isNonlinear && this.sections.isPlastic) this.refuseSuddenChange(loads);
    this.supports.add(step, this.held.entries(moment));
    // The loads of the state that is perturbed stay, so that a buckling factor multiplies only the step's own.
    this.loads.add(step, isEigenproblem && from ? [...from.loads, ...loads] : loads);

    const entry: Entry = {
      type,
      ...(from && { from: from.step.name }),
      ...(type === "heat" && this.temperatures.solvedIn && { from: this.temperatures.solvedIn.name }),
      ...(isGeneral && (this.isFinite || from) && { largeDeformation: this.isFinite }),
      ...procedureKeys(step, isNonlinear),
    };
    this.analyses.set(step.name, { entry, place: procedure.place });
    if (isGeneral) this.base = { step, loads };
    if (type === "buckling") this.buckled = step;
    if (type === "heat") this.temperatures.solvedIn = { name: step.name, place: procedure.place };
  }
}
