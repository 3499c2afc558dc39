import { assetUrl } from '../shell/asset-url.ts'
import type { ApisPlugin } from './apis/types.ts'
import type { ElementPlugin } from './element/types.ts'
import { nameOf, requestJson } from './request.ts'
import type { Sync } from './sync/types.ts'
import type { PluginHost } from './types.ts'

interface BuiltIn {
  element: ElementPlugin
  sync: Sync
  apis: ApisPlugin
}

export interface PluginLoader {
  load<Name extends string>(
    name: Name,
  ): Promise<Name extends keyof BuiltIn ? BuiltIn[Name] : object | undefined>
  /** Starts the requests that the plugins will make, so that they run while the plugins' own code loads. */
  prefetch(): void
}

/** The page's methods, and the built-in plugin's wherever the page gave none. */
function overlay(builtIn: object, replacement: object): object {
  return new Proxy(builtIn, {
    get(_, key): unknown {
      const owner = key in replacement ? replacement : builtIn
      const member: unknown = Reflect.get(owner, key)
      return typeof member === 'function' ? member.bind(owner) : member
    },
  })
}

export function createPluginLoader(given: Omit<PluginHost, 'fetchJson'>): PluginLoader {
  const { element, options } = given
  const plugins = new Map<string, Promise<object | undefined>>()
  const prefetched = new Map<unknown, Promise<unknown>>()
  const host: PluginHost = {
    ...given,
    async fetchJson(request) {
      const early = prefetched.get(request)
      prefetched.delete(request)
      return early ?? requestJson(assetUrl(nameOf(request)), typeof request === 'string' ? {} : request.init)
    },
  }

  async function createBuiltIn(name: string): Promise<object | undefined> {
    if (name === 'element') return (await import('./element/element.ts')).createElementPlugin(host)
    if (name === 'apis') return (await import('./apis/apis.ts')).createApisPlugin(host)
    if (name !== 'sync') return undefined
    const [{ createSync }, apis] = await Promise.all([import('./sync/sync.ts'), loader.load('apis')])
    return createSync({ options: options.sync, apis, host: element })
  }

  async function create(name: string): Promise<object | undefined> {
    const builtIn = await createBuiltIn(name)
    try {
      const own = await options.plugins[name]?.(host, builtIn as never)
      return builtIn && own ? overlay(builtIn, own) : (own ?? builtIn)
    } catch (error) {
      host.report(error)
      return builtIn
    }
  }

  const loader: PluginLoader = {
    load(name) {
      if (!plugins.has(name)) plugins.set(name, create(name))
      return plugins.get(name) as never
    },
    prefetch() {
      const { phrases, icons } = options.element
      const wanted = { element: [phrases, icons], sync: [options.sync.apis] }
      for (const [name, urls] of Object.entries(wanted)) {
        if (plugins.has(name) || options.plugins[name]) continue
        for (const url of urls) {
          if (!url) continue
          const answer = host.fetchJson(url)
          // The plugin that takes the answer reports its failure.
          answer.catch(() => {})
          prefetched.set(url, answer)
        }
      }
    },
  }
  return loader
}
