import type { ApiMethod, EndpointRequest } from '../../../lib/api/options.ts'
import type { Mash, Media, SourceKey } from '../../../lib/mash/types.ts'
import type { Editor, Locate, Observable } from '../../state/editor.ts'
import type { Session } from './session.ts'

export interface SyncPluginOptions {
  /** The URL of an `ApiOptions[]`. */
  apis?: string
  /** Asked for an `ApiOptions[]` when `apis` is empty. */
  request?: EndpointRequest
  /** The id of the mash to open. */
  mediaId?: string
  /** Import, save and export in the browser, wherever no API offers to. A user's id keeps their work apart. */
  local?: boolean | string
}

export interface FindArgs {
  /** Without it, every API that can find is asked. */
  apiId?: string
  /** Ask again rather than answer from the cache. */
  fresh?: boolean
}

/**
 * `new` is a mash with no edits that is not known to be saved. `offline` means that the edit is kept in this
 * browser and goes to the server once that answers again.
 */
export type SaveState = 'new' | 'saved' | 'unsaved' | 'saving' | 'offline'

/** A file on its way to the server. */
export interface Transfer {
  readonly media: Media
  /** 0 to 1. */
  readonly progress: number
  /** True while the server cannot be reached. */
  readonly waiting: boolean
}

/** Gets mashes and media in, and keeps them safe. It notifies when anything that it shows changes. */
export interface Sync extends Observable {
  readonly state: SaveState
  readonly transfers: readonly Transfer[]
  /** Counts changes to what `find` answers. */
  readonly revision: number
  /** The plugin's own state, for the media browser and the export dialog. */
  readonly session: Session
  /** Starts keeping an editor's edits, until the returned function is called. */
  attach(editor: Editor): () => void
  /** The mash to open first: the API's, or this browser's draft of it. */
  mash(): Promise<Mash>
  /** Media and mashes; a mash has `source: "mash"`. An API that fails is reported and adds nothing. */
  find(args?: FindArgs): Promise<Media[]>
  /** Whether to show a method's button. It is false until the APIs are known. */
  can(method: ApiMethod): boolean
  /** Also takes a bare `src`, as `{id: "src:PATH"}` with that endpoint as its raw resource. */
  locate: Locate
  /**
   * Resolves once the files can be used in clips, which is usually before their uploads end. Each refused file is
   * reported and left out. Captions go straight into the open mash, so they are left out too.
   */
  importFiles(files: Iterable<File>): Promise<Media[]>
  /** Asks the user for the file of a missing source, and points its clips at it. */
  relink(source: SourceKey): Promise<void>
  /** Raises `mm-save` and saves the open mash. Failures are reported, so it never rejects. */
  save(): Promise<void>
}
