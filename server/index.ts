export { InputError } from '../lib/errors.ts'
export { render, type OutputRequest, type RenderOptions } from './rendering/render.ts'
export type { RenderedOutput, RenderProgress, RenderResult } from './rendering/types.ts'
export { startServer, type RunningServer, type ServerOptions } from './http/index.ts'
export {
  contactSheet,
  type HeaderItem,
  type SheetFont,
  type SheetOptions,
  type SheetResult,
  type SheetSettings,
} from './sheet/index.ts'
