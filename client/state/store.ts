import { findClips, type Added, type FoundClip } from '../../lib/edit/clips.ts'
import { settleMash } from '../../lib/mash/settle.ts'
import type { SettledMash } from '../../lib/mash/types.ts'

/** An operation of `lib/edit`. The clips that one adds become the selection. */
export type Operation = (mash: SettledMash) => SettledMash | Added

export interface StoreChange {
  /** `gesture` is a step of a gesture in progress, which ends in an `edit` or a `cancel`. */
  kind: 'open' | 'edit' | 'undo' | 'redo' | 'amend' | 'gesture' | 'cancel' | 'select'
  /** Whether the user has changed the mash for good: true for `edit`, `undo` and `redo`. */
  committed: boolean
  /** The name of the edit that was made, undone or redone. */
  name?: string
}

/** Many updates that make one undo step. Once it has ended, its methods do nothing. */
export interface Gesture {
  /** Applies an operation to the mash as it was when the gesture began. */
  update(operation: Operation): void
  commit(): void
  cancel(): void
}

interface Step {
  name: string
  mash: SettledMash
  selection: readonly string[]
}

const mostSteps = 1000

/** The open mash, its selection and its history. An operation that throws changes nothing. */
export class Store {
  #mash = settleMash({}, () => undefined)
  #selection: readonly string[] = []
  #selected: FoundClip[] = []
  #undone: Step[] = []
  #done: Step[] = []
  #mergeKey: string | undefined
  #active: { before: Step; gesture: Gesture } | undefined
  readonly #listeners = new Set<(change: StoreChange) => void>()

  /** With any gesture in progress applied. */
  get mash(): SettledMash {
    return this.#mash
  }

  /** Without any gesture in progress: the mash to save. */
  get committed(): SettledMash {
    return this.#active?.before.mash ?? this.#mash
  }

  /** Clip ids, the latest choice last. */
  get selection(): readonly string[] {
    return this.#selection
  }

  /** The selected clips with their tracks, in order of track and time. */
  get selected(): readonly FoundClip[] {
    return this.#selected
  }

  get canUndo(): boolean {
    return this.#done.length > 0
  }

  get canRedo(): boolean {
    return this.#undone.length > 0
  }

  subscribe(listener: (change: StoreChange) => void): () => void {
    this.#listeners.add(listener)
    return () => void this.#listeners.delete(listener)
  }

  /** Starts afresh, with no history. */
  open(mash: SettledMash): void {
    this.#active = this.#mergeKey = undefined
    this.#done = []
    this.#undone = []
    this.#set(mash, [])
    this.#tell('open')
  }

  select(ids: readonly string[]): void {
    const before = this.#selection
    this.#set(this.#mash, [...new Set(ids)])
    if (before.length === this.#selection.length && before.every((id, at) => id === this.#selection[at]))
      return
    this.#mergeKey = undefined
    this.#tell('select')
  }

  /**
   * Makes one undo step, and returns whether anything changed. Edits in a row with the same `merge` key are one
   * step, until the selection changes or `endMerge` is called.
   */
  edit(name: string, operation: Operation, { merge }: { merge?: string } = {}): boolean {
    this.#active?.gesture.commit()
    const before = this.#step(name)
    this.#apply(operation, before)
    if (this.#mash === before.mash) return false
    this.#record(before, merge)
    return true
  }

  endMerge(): void {
    this.#mergeKey = undefined
  }

  begin(name: string): Gesture {
    this.#active?.gesture.commit()
    const before = this.#step(name)
    const live = (): boolean => this.#active?.before === before
    const cancel = (): void => {
      if (!live()) return
      this.#active = undefined
      this.#set(before.mash, before.selection)
      this.#tell('cancel', name)
    }
    const gesture: Gesture = {
      update: (operation) => {
        if (!live()) return
        const shown = this.#mash
        this.#apply(operation, before)
        if (this.#mash !== shown) this.#tell('gesture', name)
      },
      commit: () => {
        if (!live() || this.#mash === before.mash) return cancel()
        this.#active = undefined
        this.#record(before)
      },
      cancel,
    }
    this.#active = { before, gesture }
    return gesture
  }

  /** Changes the mash and all its history alike, so that it is no undo step and undo does not revert it. */
  amend(change: (mash: SettledMash) => SettledMash): void {
    const steps = [...this.#done, ...this.#undone, ...(this.#active ? [this.#active.before] : [])]
    const versions = new Set([this.#mash, ...steps.map(({ mash }) => mash)])
    const amended = new Map([...versions].map((mash) => [mash, change(mash)]))
    for (const step of steps) step.mash = amended.get(step.mash) as SettledMash
    const mash = amended.get(this.#mash) as SettledMash
    if (mash === this.#mash) return
    this.#set(mash, this.#selection)
    this.#tell('amend')
  }

  /** During a gesture, this only cancels the gesture. */
  undo(): void {
    this.#travel('undo', this.#done, this.#undone)
  }

  redo(): void {
    this.#travel('redo', this.#undone, this.#done)
  }

  #travel(kind: 'undo' | 'redo', from: Step[], to: Step[]): void {
    if (this.#active) return this.#active.gesture.cancel()
    const step = from.pop()
    if (!step) return
    to.push(this.#step(step.name))
    this.#mergeKey = undefined
    this.#set(step.mash, step.selection)
    this.#tell(kind, step.name)
  }

  #step(name: string): Step {
    return { name, mash: this.#mash, selection: this.#selection }
  }

  #apply(operation: Operation, { mash, selection }: Step): void {
    const result = operation(mash)
    if ('tracks' in result) this.#set(result, selection)
    else this.#set(result.mash, result.clipIds.length ? result.clipIds : selection)
  }

  #record(before: Step, merge?: string): void {
    if (merge === undefined || merge !== this.#mergeKey) this.#done.push(before)
    if (this.#done.length > mostSteps) this.#done.shift()
    this.#mergeKey = merge
    this.#undone = []
    this.#tell('edit', before.name)
  }

  #set(mash: SettledMash, selection: readonly string[]): void {
    this.#mash = mash
    this.#selected = findClips(mash, selection)
    const present = new Set(this.#selected.map(({ clip }) => clip.id))
    this.#selection =
      present.size === selection.length ? selection : selection.filter((id) => present.has(id))
  }

  #tell(kind: StoreChange['kind'], name?: string): void {
    const change = { kind, name, committed: kind === 'edit' || kind === 'undo' || kind === 'redo' }
    for (const listener of [...this.#listeners]) listener(change)
  }
}
