/** Safari reads the URL well after the click. */
const URL_LIFETIME_MS = 60_000;

export function download(name: string, content: BlobPart): void {
  const link = document.createElement('a');
  link.download = name;
  // With its recorded type, a saved page that is opened in place would run as this origin.
  link.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
}
