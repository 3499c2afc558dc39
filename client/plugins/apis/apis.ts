import type { ApiMethod, ApiOptions, EndpointRequest } from '../../../lib/api/options.ts'
import { InputError } from '../../../lib/errors.ts'
import { isRecord, nameOf, requestJson } from '../request.ts'
import type { PluginHost } from '../types.ts'
import type { Api, ApisPlugin } from './types.ts'

const absolute = /^([a-z][a-z\d+.-]*:|\/\/)/i

function createApi(options: ApiOptions): Api {
  const inline = (method: ApiMethod): unknown =>
    method === 'mash' || method === 'find' ? options[method] : undefined
  const api: Api = {
    options,
    support(method) {
      const endpoint = options.endpoints?.[method]
      return inline(method) ? 'inline' : endpoint ? 'request' : endpoint === '' ? 'page' : undefined
    },
    target(method) {
      const { endpoints, prefix = '', request } = options
      let url = endpoints?.[method] ?? ''
      for (const before of [prefix, request?.endpoint ?? '']) if (!absolute.test(url)) url = before + url
      return { url: new URL(url, document.baseURI).href, init: { ...request?.init } }
    },
    async call(method, body = {}, extra) {
      if (api.support(method) !== 'request') return inline(method)
      const target = api.target(method)
      const url = new URL(target.url)
      const headers = new Headers(target.init.headers)
      new Headers(extra?.headers).forEach((value, name) => headers.set(name, value))
      const init = { method: 'POST', ...target.init, ...extra, headers }
      const isGet = init.method.toUpperCase() === 'GET'
      for (const [name, value] of Object.entries({ ...(isGet ? (body as object) : {}), ...extra?.query }))
        if (value !== undefined) url.searchParams.set(name, String(value))
      if (!isGet) {
        if (!headers.has('content-type')) headers.set('content-type', 'application/json')
        init.body = JSON.stringify(body)
      }
      return requestJson(url.href, init)
    },
  }
  return api
}

/** What is wrong with one API's options, if anything. */
function faultIn(options: unknown): string | undefined {
  if (!isRecord(options)) return ': expected an object'
  const { id, userId, endpoints = {}, find = [], mash = {} } = options
  if (!id || typeof id !== 'string') return '.id: expected text'
  if (!userId || typeof userId !== 'string') return '.userId: expected text'
  if (!isRecord(endpoints) || Object.values(endpoints).some((url) => typeof (url ?? '') !== 'string'))
    return '.endpoints: expected an object of URLs'
  if (!Array.isArray(find)) return '.find: expected a list'
  return isRecord(mash) ? undefined : '.mash: expected an object'
}

export function createApisPlugin(host: PluginHost): ApisPlugin {
  const requests = new Map<string, Promise<void>>()
  const reported = new Set<string>()
  const made = new Map<unknown, Api | undefined>()
  const fetched: Api[] = []

  const reportOnce = (key: string, error: unknown): void => {
    if (!reported.has(key)) host.report(error)
    reported.add(key)
  }

  /** A wrong entry is reported and left out, and the rest still work. */
  const adopt = (list: unknown, place: string): Api[] => {
    if (!Array.isArray(list)) {
      reportOnce(place, new InputError(`${place}: expected a list of ApiOptions`))
      return []
    }
    return list.flatMap((options: unknown, index) => {
      if (!made.has(options)) {
        const fault = faultIn(options)
        if (fault) host.report(new InputError(`${place}[${index}]${fault}`))
        made.set(options, fault ? undefined : createApi(options as ApiOptions))
      }
      return made.get(options) ?? []
    })
  }

  const load = async (request: string | EndpointRequest, key: string): Promise<void> => {
    try {
      fetched.push(...adopt(await host.fetchJson(request), nameOf(request)))
    } catch (error) {
      requests.delete(key)
      reportOnce(key, error)
    }
  }

  return {
    fetch(request) {
      const key = JSON.stringify(request)
      if (!requests.has(key)) requests.set(key, load(request, key))
      return requests.get(key) ?? Promise.resolve()
    },
    apis: () => [...adopt(host.options.apis.apiOptions, 'options.apis.apiOptions'), ...fetched],
  }
}
