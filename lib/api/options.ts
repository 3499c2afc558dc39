import type { Mash, Media } from '../mash/types.ts'

export interface EndpointRequest {
  endpoint?: string
  /** As for `fetch`. */
  init?: { method?: string; headers?: Record<string, string>; [option: string]: unknown }
}

export type ApiMethod = 'find' | 'mash' | 'add' | 'remove' | 'rename' | 'upload' | 'proxy' | 'encode'

/** One back end of the editor. `GET /api/apis.json` answers with a list of them. */
export interface ApiOptions {
  id: string
  userId: string
  label?: string
  /** A method's controls show only when it has a key here. An empty URL leaves the work to the page. */
  endpoints?: Partial<Record<ApiMethod, string>>
  /** Goes before each relative endpoint. */
  prefix?: string
  /** Its `init` applies to every call, which is how a token travels; its `endpoint` is a further prefix. */
  request?: EndpointRequest
  /** Stands in for the answer of the `mash` endpoint. */
  mash?: Mash
  /** Stands in for the answer of the `find` endpoint. */
  find?: Media[]
}
