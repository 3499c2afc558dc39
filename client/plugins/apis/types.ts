import type { ApiMethod, ApiOptions, EndpointRequest } from '../../../lib/api/options.ts'
import type { RequestSettings } from '../request.ts'

type Query = Record<string, string | number | undefined>

export interface Api {
  readonly options: ApiOptions
  /** Who does a method's work: a server, data in the options, or the page. Undefined where the API lacks it. */
  support(method: ApiMethod): 'request' | 'inline' | 'page' | undefined
  /** The absolute URL of a method's endpoint, and the API's request settings. */
  target(method: ApiMethod): { url: string; init: RequestInit }
  /**
   * Posts `body` as JSON and gives the answer. Inline data is given without a request, and a method that is left to
   * the page gives undefined. It rejects with a `RequestError`.
   */
  call(method: ApiMethod, body?: unknown, init?: RequestSettings & { query?: Query }): Promise<unknown>
}

export interface ApisPlugin {
  /** Asks once for a list of `ApiOptions`, and adds them. A failure is reported, not thrown, and the next call asks again. */
  fetch(request: string | EndpointRequest): Promise<void>
  /** Those of `options.apis.apiOptions`, then the fetched ones. */
  apis(): Api[]
}

export interface ApisPluginOptions {
  apiOptions: ApiOptions[]
}
