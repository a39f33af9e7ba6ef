// stb_image decodes one picture from PNG, JPEG, BMP and TGA.
#include "workload.h"

#include <stb/stb_image.h>
#include <stb/stb_image_write.h>
#include <string.h>

enum { SIDE = 192, CHANNELS = 3, BYTES = SIDE * SIDE * CHANNELS };
enum { PNG, JPEG, BMP, TGA, FORMATS };

static struct file {
  unsigned char bytes[2 * BYTES];
  int size;
} files[FORMATS];

static void append(void *context, void *bytes, int size) {
  struct file *file = context;
  if (file->size + size > (int)sizeof file->bytes)
    acs_workload_failed("an encoded picture is too large");
  memcpy(file->bytes + file->size, bytes, (size_t)size);
  file->size += size;
}

static uint64_t decode_all(void) {
  uint64_t digest = 0;
  for (int format = 0; format < FORMATS; format++) {
    int width, height, channels;
    unsigned char *pixels = stbi_load_from_memory(files[format].bytes, files[format].size, &width,
                                                  &height, &channels, CHANNELS);
    if (!pixels)
      acs_workload_failed(stbi_failure_reason());
    // A sample keeps this loop out of the figures.
    for (int i = 0; i < BYTES; i += 101)
      digest = digest * 31 + pixels[i];
    stbi_image_free(pixels);
  }
  return digest;
}

acs_operation *acs_prepare(const char *work, unsigned depth) {
  (void)work, (void)depth;
  // Gradients with a little noise, which compress about as a photograph does.
  static unsigned char pixels[BYTES];
  uint32_t noise = 1;
  for (unsigned i = 0; i < BYTES; i++) {
    const unsigned x = i / CHANNELS % SIDE, y = i / CHANNELS / SIDE;
    noise = noise * 1664525 + 1013904223;
    pixels[i] = (unsigned char)(x * (i % CHANNELS + 1) + y * y / SIDE + (noise >> 29));
  }
  if (!stbi_write_png_to_func(append, &files[PNG], SIDE, SIDE, CHANNELS, pixels, 0) ||
      !stbi_write_jpg_to_func(append, &files[JPEG], SIDE, SIDE, CHANNELS, pixels, 85) ||
      !stbi_write_bmp_to_func(append, &files[BMP], SIDE, SIDE, CHANNELS, pixels) ||
      !stbi_write_tga_to_func(append, &files[TGA], SIDE, SIDE, CHANNELS, pixels))
    acs_workload_failed("cannot encode the picture");
  return decode_all;
}
