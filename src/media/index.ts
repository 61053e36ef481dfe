export { codeImage, type ImageCodeResult } from './image.js'
export { codeIscc, type FileCodeResult } from './iscc.js'
export { codeMeta, type FileMetaResult } from './meta.js'
export type {
  DocumentOptions,
  FileCodeOptions,
  FileMetaOptions,
  ImageOptions,
  RecordingOptions,
} from './options.js'
export { codeAudio, codeVideo } from './recording/index.js'
export type { MediaSource } from './source.js'
export type { View, ViewName } from './views.js'
export { codeText, type DocumentCodeResult, type TextFeatures } from './text.js'
