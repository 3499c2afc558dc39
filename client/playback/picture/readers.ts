import type { Drawable, FrameReader, Lease, Manner } from '../files/types.ts'

/** Readers that are kept in case they are wanted again, and that may wait at coming cuts. */
const mostIdle = 2
const mostWaiting = 6

/** When a picture is due, in seconds of playing since play began. Seeking has no such time. */
export type Due = number | undefined

export interface Request {
  lease: Lease
  time: number
  manner: Manner
}

interface Slot {
  lease: Lease
  reader: FrameReader
  /** Where it is, or is going. */
  time: number
  due: Due
  /** Whether it waits at a coming cut. */
  waiting: boolean
  busy: Promise<unknown>
}

/** A bounded set of decoders. Each picture goes to the one that has the least to decode for it. */
export class Readers {
  /** In order of last use. */
  readonly #slots = new Set<Slot>()
  #showing = new Set<Slot>()

  /** Takes over the leases. The pictures are good until the next call. */
  read(requests: readonly Request[], due: Due, live: boolean): Promise<Drawable>[] {
    for (const slot of this.#slots) if (due === undefined || (slot.due ?? 0) <= due) slot.waiting = false
    const pairs = requests.flatMap((request) =>
      [...this.#slots]
        .filter((slot) => !slot.waiting && slot.lease.file === request.lease.file)
        .map((slot) => ({ request, slot, gap: request.time - slot.time })),
    )
    // Going back means starting again from a key frame, unless it is by just one frame.
    const cost = (gap: number): number => (gap > -0.05 ? Math.abs(gap) : 1e6 - gap)
    const chosen = new Map<Request, Slot>()
    const showing = new Set<Slot>()
    for (const { request, slot } of pairs.sort((a, b) => cost(a.gap) - cost(b.gap))) {
      if (chosen.has(request) || showing.has(slot)) continue
      chosen.set(request, slot)
      showing.add(slot)
    }
    const pictures = requests.map((request) => {
      const slot = this.#take(request, chosen.get(request))
      showing.add(slot)
      const runs =
        live && due !== undefined && slot.due !== undefined && due > slot.due && this.#showing.has(slot)
      const pace = runs ? (request.time - slot.time) / (due - slot.due!) : undefined
      return this.#send(slot, request.time, due, { ...request.manner, pace })
    })
    for (const slot of this.#showing) if (!showing.has(slot)) slot.reader.rest?.()
    this.#showing = showing
    for (const slot of this.#idle().slice(0, -mostIdle)) this.#close(slot)
    return pictures
  }

  get canWait(): boolean {
    return [...this.#slots].filter(({ waiting }) => waiting).length < mostWaiting
  }

  /** Has a reader wait at a picture that is due later. */
  preroll(request: Request, due: number): void {
    const spare = this.#idle().filter(({ lease }) => lease.file === request.lease.file)
    const slot = this.#take(request, spare.find(({ time }) => time === request.time) ?? spare[0])
    slot.waiting = true
    // A failure is met again when the picture is due.
    this.#send(slot, request.time, due, request.manner).catch(() => {})
  }

  dispose(): void {
    for (const slot of this.#slots) this.#close(slot)
  }

  #idle(): Slot[] {
    return [...this.#slots].filter((slot) => !slot.waiting && !this.#showing.has(slot))
  }

  #take({ lease, time }: Request, existing: Slot | undefined): Slot {
    if (existing) lease.release()
    const slot = existing ?? {
      lease,
      reader: lease.file.frames!(),
      time,
      due: undefined,
      waiting: false,
      busy: Promise.resolve(),
    }
    this.#slots.delete(slot)
    this.#slots.add(slot)
    return slot
  }

  #send(slot: Slot, time: number, due: Due, manner: Manner): Promise<Drawable> {
    Object.assign(slot, { time, due })
    // It reads the slot's time when its turn comes, so requests that were overtaken cost nothing.
    const picture = slot.busy.then(() => slot.reader.frameAt(slot.time, manner))
    slot.busy = picture.catch(() => this.#close(slot))
    return picture
  }

  #close(slot: Slot): void {
    if (!this.#slots.delete(slot)) return
    slot.reader.close()
    slot.lease.release()
  }
}
