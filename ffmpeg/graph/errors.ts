/** A graph, option or command line that FFmpeg could not accept, found before FFmpeg is started. */
export class GraphError extends Error {
  override readonly name = 'GraphError'
}
