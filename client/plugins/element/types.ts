import type { EndpointRequest } from '../../../lib/api/options.ts'

export type StringRecord = Record<string, string>

export interface ElementPhraseOptions {
  /** Looked in first. */
  record: StringRecord
  /** Where the rest are. It is asked once, and only while the attribute is empty. */
  request: string | EndpointRequest | StringRecord
}

/** Each value of its records is SVG markup or the URL of an SVG file. */
export interface ElementIconOptions extends ElementPhraseOptions {
  /** An icon that no record has is at this URL followed by its id and `.svg`. */
  prefix: string
}

export interface ElementPluginOptions {
  /** The `phrases` attribute. */
  phrases: string
  /** The `icons` attribute. */
  icons: string
  phrase: ElementPhraseOptions
  icon: ElementIconOptions
}

export interface ElementPhraseArgs {
  id: string
}

export interface ElementIconArgs {
  id: string
}

export interface ElementPlugin {
  /** The id itself when there is no such phrase. */
  phrase(args: ElementPhraseArgs): string | Promise<string>
  /** A new element at each call, or undefined when there is no such icon. */
  icon(args: ElementIconArgs): SVGElement | undefined | Promise<SVGElement | undefined>
}
