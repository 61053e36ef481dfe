export { codeImage, type ImageCodeResult, type ImageOptions } from './image.js'
export { codeAudio, codeVideo, type RecordingOptions } from './recording.js'
export type { MediaSource } from './source.js'
