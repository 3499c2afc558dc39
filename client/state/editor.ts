import { createContext } from '@lit/context'
import type { Mash, Media, SettledMash, SourceFacts, SourceKey } from '../../lib/mash/types.ts'
import type { Fonts } from '../fonts/index.ts'
import type { Lease, Need } from '../playback/files/types.ts'
import type { Sync } from '../plugins/sync/types.ts'
import type { Store } from './store.ts'

/** Every `subscribe` returns the function that ends the subscription. */
export interface Observable {
  subscribe(listener: () => void): () => void
}

/** Where the bytes of a file are. Blobs are files that were imported in this browser. */
export type SourceLocation = Blob | { url: string; init?: RequestInit }

/**
 * Finds a resource of a media object: `raw` is the file itself; `proxy`, `thumbnail`, `filmstrip` and `waveform`
 * are made by a server. It is undefined when there is none.
 */
export type Locate = (media: Media, resourceType: string) => Promise<SourceLocation | undefined>

/** What the browser knows of the files in use. It notifies when facts arrive or a file turns out to be missing. */
export interface Sources extends Observable {
  /** Undefined while it is unknown, and for a missing file. */
  factsOf(source: SourceKey | Media): SourceFacts | undefined
  /** Why the file cannot be shown, if it cannot. */
  faultOf(source: SourceKey | Media): string | undefined
  /** Waits for the facts that `factsOf` gives. */
  learn(source: SourceKey | Media): Promise<SourceFacts | undefined>
  /** Opens a file to be read, until the lease is released. It rejects with the source's fault. */
  open(source: SourceKey | Media, need: Need): Promise<Lease>
  readonly fonts: Fonts
  /** Reads the facts of a file that is not in the mash yet. An `InputError` names a file that is not media. */
  probe(location: SourceLocation, name: string): Promise<SourceFacts>
  /**
   * Validates a mash, learns its files' facts and settles it, leaving the open mash alone. A file that it must
   * read and cannot is an `InputError`, unless `allowMissing` is set, as it should be for a saved mash.
   */
  settle(mash: Mash, options?: { allowMissing?: boolean }): Promise<SettledMash>
  /** Opens a file afresh after a relink or when its proxy is ready; with no argument, all that have a fault. */
  retry(source?: SourceKey): void
  /** A small picture of a source at a moment, from a bounded cache. The caller does not close it. */
  thumbnail(
    source: SourceKey | Media,
    seconds: number,
    height: number,
    signal?: AbortSignal,
  ): Promise<CanvasImageSource & { width: number; height: number }>
  /** The peak level, 0 to 1, in each of `count` equal steps between two moments of a source. */
  peaks(
    source: SourceKey | Media,
    from: number,
    to: number,
    count: number,
    signal?: AbortSignal,
  ): Promise<Float32Array>
  dispose(): void
}

/** The playhead and the transport. It notifies on every frame, so listeners must not re-render a panel. */
export interface Playback extends Observable {
  readonly frame: number
  readonly playing: boolean
  /** 1 is normal speed; shuttling gives others, negative too. */
  readonly rate: number
  loop: boolean
  volume: number
  /** True while the picture waits for its files. */
  readonly waiting: boolean
  /** The picture, for one player to put in its tree. */
  readonly canvas: HTMLCanvasElement
  /** The mash's width over its height. */
  readonly aspect: number
  /** Says how many device pixels wide the canvas is shown, so that no more are painted. */
  resize(width: number): void
  /** The peak levels of the left and right channels just now, before `volume`; 1 is full scale. */
  levels(): readonly [left: number, right: number]
  /** Resolves when that frame, or one asked for later, shows. */
  seek(frame: number): Promise<void>
  play(rate?: number): Promise<void>
  pause(): void
  snapshot(): Promise<Blob>
  dispose(): void
}

/** All that the components of one `<media-masher>` share. */
export interface Editor {
  store: Store
  sources: Sources
  playback: Playback
  sync: Sync
  /** The text for an id, with each `{name}` in it replaced from `values`. */
  phrase(id: string, values?: Record<string, string | number>): string
  /** An icon to clone. It is null while it loads, and undefined when there is none. */
  icon(id: string): SVGElement | null | undefined
  /** Notifies when phrases or icons arrive or change. */
  wording: Observable
  /** Shows a failure to the user and raises `mm-error`. */
  report(error: unknown): void
  /** Shows a short notice. */
  notify(text: string): void
  /** Says something to screen readers only. */
  announce(text: string): void
  /** Raises an event on the element. False means that the page cancelled it. */
  emit(type: 'mm-save' | 'mm-encode', detail: object): boolean
}

export const editorContext = createContext<Editor>(Symbol.for('media-masher'))
