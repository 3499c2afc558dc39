import type { EndpointRequest } from '../../../lib/api/options.ts'
import { InputError } from '../../../lib/errors.ts'
import { decodeText } from '../../../lib/text-file/decode.ts'
import { assetUrl } from '../../shell/asset-url.ts'
import { defaultUrls, orShipped } from '../options.ts'
import { isRecord, nameOf, requestBytes } from '../request.ts'
import type { PluginHost } from '../types.ts'
import { parseSvg } from './svg.ts'
import type { ElementPhraseOptions, ElementPlugin } from './types.ts'

/** A value that is at hand is given at once, so that text can be used in the same turn. */
type Soon<Value> = Value | Promise<Value>

function after<From, To>(value: Soon<From>, next: (value: From) => Soon<To>): Soon<To> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** Makes each key's value once. A failure is reported, and leaves the value undefined. */
function createCache<Value>(
  host: PluginHost,
): (key: string, make: () => Soon<Value>) => Soon<Value | undefined> {
  const values = new Map<string, Soon<Value | undefined>>()
  return (key, make) => {
    const keep = (value?: Value): Value | undefined => (values.set(key, value), value)
    const fail = (error: unknown): Value | undefined => (host.report(error), keep())
    if (!values.has(key))
      try {
        const value = make()
        values.set(key, value instanceof Promise ? value.then(keep, fail) : value)
      } catch (error) {
        fail(error)
      }
    return values.get(key)
  }
}

function entryOf(record: unknown, id: string): string | undefined {
  const value = isRecord(record) ? record[id] : undefined
  return typeof value === 'string' ? value : undefined
}

/** A relative URL is looked for under `@mashermedia/`, and failing that beside the page. */
async function fetchSvg(path: string): Promise<SVGElement> {
  const [shipped, own] = [assetUrl(path), new URL(path, document.baseURI).href]
  const read = async (url: string): Promise<SVGElement> =>
    parseSvg(decodeText(await requestBytes(url), url), url)
  return shipped === own ? read(own) : read(shipped).catch(() => read(own))
}

export function createElementPlugin(host: PluginHost): ElementPlugin {
  const records = createCache<unknown>(host)
  const images = createCache<SVGElement>(host)

  async function fetchRecord(request: string | EndpointRequest): Promise<unknown> {
    const record = await host.fetchJson(request)
    if (!isRecord(record))
      throw new InputError(`${nameOf(request)}: expected an object with text for each id`)
    const wrong = Object.keys(record).find((id) => typeof record[id] !== 'string')
    if (wrong !== undefined) host.report(new InputError(`${nameOf(request)}: expected text for "${wrong}"`))
    return record
  }

  function lookUp(
    id: string,
    url: string,
    { record, request }: ElementPhraseOptions,
    standIn: string | false,
  ): Soon<string | undefined> {
    const source = url || request
    const isRequest = typeof source === 'string' ? source : entryOf(source, 'endpoint')
    const ask = (from: typeof source): Soon<unknown> => records(JSON.stringify(from), () => fetchRecord(from))
    const rest = (): Soon<unknown> =>
      isRequest ? after(ask(source), (found) => found ?? (standIn && ask(standIn))) : source
    return entryOf(record, id) ?? after(rest(), (found) => entryOf(found, id))
  }

  return {
    phrase(args) {
      const { id } = args
      const { phrases, phrase } = host.options.element
      return after(
        lookUp(id, phrases, phrase, orShipped in args && defaultUrls.phrases),
        (text) => text ?? id,
      )
    },
    icon(args) {
      const { id } = args
      const { icons, icon } = host.options.element
      const standIn = orShipped in args && !icon.prefix && defaultUrls.icons
      return after(lookUp(id, icons, icon, standIn), (found) => {
        const source = found ?? (icon.prefix && `${icon.prefix}${id}.svg`)
        if (!source) return undefined
        const image = images(source, () =>
          /^\s*</.test(source) ? parseSvg(source, `The icon "${id}"`) : fetchSvg(source),
        )
        return after(image, (svg) => svg?.cloneNode(true) as SVGElement | undefined)
      })
    },
  }
}
