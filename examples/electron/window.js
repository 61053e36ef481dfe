/**
 * @param {File | undefined} file
 * @returns {Promise<void>}
 */
async function show(file) {
  if (!file) return
  const output = document.querySelector('pre')
  output.textContent = `Reading ${file.name}…`
  output.textContent = JSON.stringify(await window.identify(file), undefined, 2)
}

document.querySelector('input').addEventListener('change', ({ target }) => show(target.files[0]))
document.addEventListener('dragover', (event) => event.preventDefault())
document.addEventListener('drop', (event) => {
  event.preventDefault()
  void show(event.dataTransfer.files[0])
})
