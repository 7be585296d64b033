import { useEffect, useRef, useState } from 'preact/hooks';

/** Draws on a canvas, as a strict `img-src` forbids `blob:` and `data:` URLs. */
export function ImageView({ bytes }: { bytes: Uint8Array<ArrayBuffer> }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [caption, setCaption] = useState('');
  useEffect(() => {
    createImageBitmap(new Blob([bytes])).then(
      (bitmap) => {
        const { width, height } = bitmap;
        if (canvas.current)
          Object.assign(canvas.current, { width, height }).getContext('2d')?.drawImage(bitmap, 0, 0);
        bitmap.close();
        setCaption(`${width} × ${height}`);
      },
      () => setCaption('The browser cannot decode these bytes as an image.'),
    );
  }, [bytes]);
  return (
    <>
      <canvas ref={canvas} width={0} height={0} role="img" aria-label="The body as an image" />
      <p class="dim">{caption}</p>
    </>
  );
}
