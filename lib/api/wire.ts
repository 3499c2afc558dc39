// What the HTTP API takes and gives. Every URL that it gives is absolute. Times are milliseconds since 1970.
import type { Mash, Media, Resource } from '../mash/types.ts'
import type { CommandOutput, OutputFormat, OutputType } from './outputs.ts'

export interface ApiError {
  code: string
  /** Fit to show to the user. */
  message: string
}

/** The body of every answer whose status is 400 or more. */
export interface ErrorResponse {
  error: ApiError
  /** With the code `conflict`: the revision that the server holds. */
  revision?: number
  /** With the code `wrong_offset`: how many bytes the server holds. */
  offset?: number
}

/** `POST find`. Each field narrows the answer. */
export interface FindRequest {
  /** Ask again by id to get fresh URLs, or to see whether `pending` work is done. Unknown ids are left out. */
  ids?: string[]
  type?: string
  /** `mash` for mashes, `raw` for files, `text` for fonts. */
  source?: string
  /** Part of the label, in any case. */
  search?: string
}

/** Newest first. */
export type FindResponse = (UploadedMedia | MashSummary)[]

/** An upload. Its `raw` resource is the file itself, with its `SourceFacts` as `decoded`. */
export interface UploadedMedia extends Media {
  label: string
  /** The name that it was uploaded under, by which a `src` may name it. */
  name: string
  bytes: number
  updated: number
  /** The URLs in `resources` need no token, and answer 403 `url_expired` after this time. */
  expires: number
  resources: Resource[]
  /** The types of the resources that are still being made, such as `proxy`. */
  pending?: string[]
  /** Why a resource could not be made. */
  error?: ApiError
}

export interface MashSummary {
  id: string
  label: string
  type: string
  source: 'mash'
  revision: number
  updated: number
}

/**
 * `POST mash`. Without an id it gives the latest mash, or a sample to a user who has none. The answer is the
 * bare mash as it was saved, but with fresh `resources` on each upload that its `media` lists.
 */
export interface MashRequest {
  id?: string
  /** The element's name for `id`. */
  mediaId?: string
}

/** The header of the answer of `mash` that holds its revision. It is 0 for a mash that was never saved. */
export const revisionHeader = 'mash-revision'

/**
 * `POST add?revision=N`, with the bare mash as the body. N is the revision that the edit began from, or 0 for
 * a new mash. If the server holds another, it keeps that and answers 409 `conflict`, unless the two are the
 * same. Without N the save always goes through.
 */
export interface AddResponse {
  id: string
  revision: number
}

/** `POST remove` deletes a mash or an upload, and `POST proxy` asks for a proxy that the server would not have made. */
export interface IdRequest {
  id: string
}

/** `POST rename`, of an upload or a mash, answers with what `find` would list. A mash gets a new revision. */
export interface RenameRequest {
  id: string
  label: string
}

/**
 * `POST upload?name=...`, with raw bytes as the body, answers 200 with `UploadedMedia`. With `id` and `size` it
 * can resume: the body is any run of bytes from `offset`, and until the last the answer is 202 with `UploadState`.
 */
export interface UploadQuery {
  name: string
  /** The id that the media object will have: up to 128 characters. An upload that has it already is replaced. */
  id?: string
  /** The whole file's length. */
  size?: number
  /** 0 starts afresh. Any other must be what the server holds, or the answer is 409 `wrong_offset`. */
  offset?: number
}

/** `GET upload/ID`, whose `offset` is 0 for an unknown id. `DELETE upload/ID` drops the bytes of an unfinished one. */
export interface UploadState {
  id: string
  offset: number
  /** Present when the upload is complete. */
  media?: UploadedMedia
}

/** `POST encode` answers 202 with `{id}`. */
export interface EncodeRequest {
  mash: Mash
  outputs: CommandOutput[]
}

export type EncodeStatus = 'queued' | 'running' | 'done' | 'failed' | 'cancelled'

export interface EncodeOutput {
  outputType: OutputType
  format: OutputFormat
  /** It needs no token, and downloads under `name`. For a sequence it is a ZIP file of the images. */
  url: string
  name: string
  bytes: number
  /** A sequence's images, in order. */
  urls?: string[]
  width?: number
  height?: number
  frames?: number
  duration?: number
}

/**
 * The answer of `GET encode/ID` and of `DELETE encode/ID`, which cancels. `GET encode/ID/events` sends one at
 * once and one at each change, each as a server-sent `data:` line, and ends after a final status.
 */
export interface EncodeState {
  id: string
  status: EncodeStatus
  /** From 0 to 1. It only rises. */
  progress: number
  secondsLeft?: number
  /** In the order of the request. Empty until the status is `done`. */
  outputs: EncodeOutput[]
  segments?: { rendered: number; cached: number; copied: number }
  warnings?: string[]
  error?: ApiError
}
