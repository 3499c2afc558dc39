export { InputError } from '../lib/errors.ts'
export { render, type OutputRequest, type RenderOptions } from './rendering/render.ts'
export type { RenderedOutput, RenderProgress, RenderResult } from './rendering/types.ts'
export { startServer, type RunningServer, type ServerOptions } from './http/index.ts'
