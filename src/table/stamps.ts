import type { Column, Columns } from './columns.js';
import {
  DATE_ORDERS,
  type DateOrder,
  dayOf,
  isTimeOfDay,
  looksDated,
  parseIsoStamp,
  parseOffset,
  parseStamp,
  type Stamp,
} from './date-time.js';
import type { Faults } from './faults.js';
import { isDate } from './heading.js';
import type { Advise, Notation } from './notation.js';
import type { Sheet } from './sheet.js';
import { findZone, type Zone } from './zone.js';

const HOUR = 3600;

/** A row's date and time, in one text even if they are in two columns. */
export interface Cell {
  readonly line: number;
  readonly text: string;
}

type Row = Cell & Stamp;

/** Undefined if the table's times are numbers, as its first row shows. */
export function findStamps({ rows }: Sheet, { time, date }: Columns): Cell[] | undefined {
  const first = rows.find(({ cells }) => cells[time.index] !== '')?.cells[time.index] ?? '';
  if (!date && !looksDated(first) && !(isDate(time) && time.unit === undefined)) return undefined;
  return rows.map(({ line, cells }) => {
    const text = cells[time.index];
    return { line, text: date && text !== '' ? `${cells[date.index]} ${text}`.trim() : text };
  });
}

/** The seconds from the origin to each stamp. Throws an `InputError` that lists the faults so far. */
export function readStamps(
  cells: readonly Cell[],
  time: Column,
  notation: Notation,
  faults: Faults,
  advise: Advise,
): number[] {
  return new StampReader(time, notation, faults, advise).read(cells);
}

class StampReader {
  private readonly zone: Zone | undefined;
  private readonly origin: Stamp | undefined;

  constructor(
    private readonly time: Column,
    private readonly notation: Notation,
    private readonly faults: Faults,
    private readonly advise: Advise,
  ) {
    // A header such as `Time (UTC)` states a zone.
    const zone = notation.timeZone ?? (parseOffset(time.unit ?? '') === undefined ? undefined : time.unit);
    this.zone = zone === undefined ? undefined : findZone(zone);
    this.origin = notation.origin === undefined ? undefined : parseIsoStamp(notation.origin);
  }

  read(cells: readonly Cell[]): number[] {
    const rows = cells.flatMap((cell) => this.parse(cell));
    this.faults.throwIfAny();
    this.checkZones(rows);
    const locals = this.localTimes(rows);
    if (!this.zone && rows[0].offset === undefined) this.checkSummerTime(rows, locals);
    const moments: number[] = [];
    for (const [at, row] of rows.entries()) {
      const choices = this.momentsOf(row, locals[at]);
      if (choices.length === 0)
        this.stop(row, `clocks in ${this.notation.timeZone} skip "${row.text}". Check it, and the zone.`);
      const lead = (moment: number): number =>
        at === 0 ? 1 : moment - moments[at - 1] || row.nanoseconds - rows[at - 1].nanoseconds;
      // An hour that repeats is in its first pass until a stamp fails to advance.
      moments.push(choices.find((moment) => lead(moment) > 0) ?? choices[choices.length - 1]);
      if (lead(moments[at]) < 0) this.refuseOrder(row, rows[at - 1], moments[at - 1] - moments[at]);
    }
    this.faults.throwIfAny();
    const zero = this.origin ? this.originMoment(this.origin, rows[0]) : moments[0];
    const { nanoseconds } = this.origin ?? rows[0];
    return rows.map((row, at) => secondsOf(moments[at] - zero, row.nanoseconds - nanoseconds));
  }

  private parse(cell: Cell): Row[] {
    const { text, line } = cell;
    const stamp = parseStamp(text);
    if (stamp) return [{ text, line, ...stamp }];
    if (isTimeOfDay(text))
      this.stop(cell, `"${text}" has no date. Give it one, here or in a "date" column, or write seconds.`);
    if (/^\d{5}(?:[.,]\d+)?$/.test(text))
      this.stop(cell, `"${text}" looks like a spreadsheet's count of days. Format the column as dates.`);
    const fault = text === '' ? 'the time is empty.' : `"${text}" cannot be read as a date and time.`;
    this.add(cell, `${fault} Write it as 2024-03-01 12:00, with any zone as Z or +01:00.`);
    return [];
  }

  private checkZones(rows: readonly Row[]): void {
    if (this.zone) return;
    const differs = ({ offset }: Stamp): boolean => (offset === undefined) !== (rows[0].offset === undefined);
    const remedy = `Write both alike, or ${this.advise('timeZone', 'Europe/Berlin')} or the like.`;
    const odd = rows.find(differs);
    if (odd) this.stop(odd, `only one of "${odd.text}" and "${rows[0].text}" states a zone. ${remedy}`);
    if (this.origin && differs(this.origin))
      this.stop(rows[0], `only one of "${rows[0].text}" and the origin states a zone. ${remedy}`);
  }

  /** What the clock shows in each row, as seconds since 1970. All the dates must be in one order. */
  private localTimes(rows: readonly Row[]): number[] {
    const { dateOrder } = this.notation;
    const readings = (dateOrder ? [dateOrder] : DATE_ORDERS).map((order) => readDays(rows, order));
    const most = Math.max(...readings.map(({ days }) => days.length));
    const [best, ...rivals] = readings.filter(({ days }) => days.length === most);
    if (most < rows.length) {
      const order = dateOrder ? ` in the order ${dateOrder}` : most > 0 ? ' in the order of those above' : '';
      this.stop(rows[most], `"${rows[most].text}" is no date${order}. Correct it.`);
    }
    // The order does not matter where each gives the same simulated times, as within one day.
    const isAbsolute = this.origin !== undefined || this.notation.timeZone?.includes('/');
    for (const { order, days } of rivals) {
      const shift = isAbsolute ? 0 : days[0] - best.days[0];
      const at = days.findIndex((day, row) => day !== best.days[row] + shift);
      if (at < 0) continue;
      const [one, other] = [best.days[at], days[at]].map((day) => isoDate(day));
      const remedy = `For the first, ${this.advise('dateOrder', best.order)}; for the second, ${order}.`;
      this.stop(rows[at], `"${rows[at].text}" could be on ${one} or ${other}. ${remedy}`);
    }
    return rows.map(({ clock }, at) => best.days[at] + clock);
  }

  /** Refuses even steps that gain or lose an hour in a night on which many countries change their clocks. */
  private checkSummerTime(rows: readonly Row[], locals: readonly number[]): void {
    const gapBefore = (at: number): number => locals[at] - locals[at - 1];
    for (let at = 1; at < rows.length; at++) {
      const step = gapBefore(at === 1 ? 2 : at - 1);
      if (Math.abs(gapBefore(at) - step) !== HOUR || step < 0 || step > HOUR) continue;
      if (!isNightOfChange(locals[at])) continue;
      this.stop(
        rows[at],
        `the clock jumps from "${rows[at - 1].text}" to "${rows[at].text}", as if for summer time. ` +
          `If so, ${this.advise('timeZone', 'Europe/Berlin')} or the like; if not, UTC.`,
      );
    }
  }

  private momentsOf({ offset }: Stamp, local: number): number[] {
    return this.zone && offset === undefined ? this.zone(local) : [local - (offset ?? 0)];
  }

  private originMoment(origin: Stamp, first: Row): number {
    const choices = this.momentsOf(origin, (dayOf(origin, 'ymd') as number) + origin.clock);
    if (choices.length === 1) return choices[0];
    const fault = `clocks in ${this.notation.timeZone} ${choices.length === 0 ? 'skip' : 'repeat'} the origin`;
    return this.stop(first, `${fault}. Give it an offset, such as +01:00.`);
  }

  private refuseOrder(row: Row, previous: Row, seconds: number): void {
    const mayRepeat = !this.zone && row.offset === undefined && seconds <= HOUR;
    const or = mayRepeat
      ? `, or for summer time ${this.advise('timeZone', 'Europe/Berlin')} or the like`
      : '';
    const fault = `time goes back to ${row.text}, from ${previous.text} on line ${previous.line}`;
    this.add(row, `${fault}. Sort the rows by time${or}.`);
  }

  private add({ line }: Cell, message: string): void {
    this.faults.add(message, line, this.time.index + 1);
  }

  private stop({ line }: Cell, message: string): never {
    return this.faults.stop(message, line, this.time.index + 1);
  }
}

/** The midnight of each row, up to the first that is no date in this order. */
function readDays(rows: readonly Stamp[], order: DateOrder): { order: DateOrder; days: number[] } {
  const days: number[] = [];
  for (const row of rows) {
    const day = dayOf(row, order);
    if (day === undefined) break;
    days.push(day);
  }
  return { order, days };
}

function isoDate(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 10);
}

/** Before five on a Sunday in March, April, or September to November. */
function isNightOfChange(local: number): boolean {
  const date = new Date(local * 1000);
  return date.getUTCDay() === 0 && date.getUTCHours() < 5 && [2, 3, 8, 9, 10].includes(date.getUTCMonth());
}

/** Rounds once, to the number that the same time has when it is written in seconds. */
function secondsOf(whole: number, nanoseconds: number): number {
  return nanoseconds === 0 ? whole : Number(`${BigInt(whole) * 10n ** 9n + BigInt(nanoseconds)}e-9`);
}
