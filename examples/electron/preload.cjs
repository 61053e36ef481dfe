const { contextBridge, ipcRenderer, webUtils } = require('electron')

// It takes a `File`, so that the page can name only what its user has chosen.
contextBridge.exposeInMainWorld('identify', (/** @type {File} */ file) =>
  ipcRenderer.invoke('identify', webUtils.getPathForFile(file)),
)
