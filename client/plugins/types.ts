import type { EndpointRequest } from '../../lib/api/options.ts'
import type { MediaMasherElement } from '../media-masher.ts'
import type { ApisPlugin, ApisPluginOptions } from './apis/types.ts'
import type {
  ElementIconOptions,
  ElementPhraseOptions,
  ElementPlugin,
  ElementPluginOptions,
} from './element/types.ts'
import type { Sync, SyncPluginOptions } from './sync/types.ts'

/** The part of the built-in Sync plugin that a page may call or replace. */
export type SyncPlugin = Pick<Sync, 'mash' | 'find' | 'can' | 'save'>

export interface PluginHost {
  readonly element: MediaMasherElement
  readonly options: MediaMasherOptions
  /** Requests JSON. A relative URL is resolved against `@mashermedia/`. */
  fetchJson(request: string | EndpointRequest): Promise<unknown>
  /** Shows a failure to the user and raises `mm-error`. */
  report(error: unknown): void
}

export interface Plugin {
  /** Runs each time that the editor starts in a page. The function that it returns runs when the element is removed. */
  connect?(): void | (() => void)
}

/** Gives the methods to replace. The built-in plugin serves for the rest. */
export type PluginReplacement<BuiltIn> = (
  host: PluginHost,
  builtIn: BuiltIn,
) => (Partial<BuiltIn> & Plugin) | Promise<Partial<BuiltIn> & Plugin>

export type PluginFactory = (host: PluginHost, builtIn: never) => object | Promise<object>

export interface PluginFactories {
  element?: PluginReplacement<ElementPlugin>
  sync?: PluginReplacement<SyncPlugin>
  apis?: PluginReplacement<ApisPlugin>
  /** A plugin of the page's own. */
  [name: string]: PluginFactory | undefined
}

export interface MediaMasherOptions {
  element: ElementPluginOptions
  sync: SyncPluginOptions
  apis: ApisPluginOptions
  plugins: PluginFactories
  /** The same object as `element.phrase`. */
  phrase: ElementPhraseOptions
  /** The same object as `element.icon`. */
  icon: ElementIconOptions
}
