/* The usual error handling of Debian's libpng and libjpeg, which are uninstrumented. */
#include "scenario.h"

#include <stdio.h>
#include <string.h>

#include <jerror.h>
#include <jpeglib.h>
#include <png.h>

static unsigned char pixels[8][8] = {{1, 2, 3}, {4, 5, 6}};
static unsigned char encoded[1024];

static FRAME void note_png_error(png_structp png, png_const_charp message) {
  snprintf(png_get_error_ptr(png), 100, "%s", message);
  png_longjmp(png, 1);
}

/* libpng jumps through a pointer to longjmp that png_jmpbuf gives it. */
static FRAME bool decode_png(size_t size, char *message) {
  FILE *file = fmemopen(encoded, size, "r");
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, message, note_png_error, NULL);
  png_infop info = png_create_info_struct(png);
  volatile bool decoded = false;
  if (setjmp(png_jmpbuf(png)) == 0) {
    png_init_io(png, file);
    png_read_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);
    decoded = png_get_rows(png, info)[1][2] == 6;
  }
  png_destroy_read_struct(&png, &info, NULL);
  fclose(file);
  return decoded;
}

static size_t encode_png(void) {
  png_image image = {.version = PNG_IMAGE_VERSION, .width = 8, .height = 8};
  size_t size = sizeof encoded;
  CHECK(png_image_write_to_memory(&image, encoded, &size, 0, pixels, 0, NULL));
  return size;
}

SCENARIO(png_error_handler) {
  char message[100];
  const size_t size = encode_png();
  CHECK(decode_png(size, message));
  for (size_t cut = 1; cut < size; ++cut) {
    message[0] = '\0';
    CHECK(!decode_png(cut, message) && strcmp(message, "Read Error") == 0);
  }
}

/* Here both setjmp and longjmp are the library's own. */
SCENARIO(png_internal_jump) {
  encode_png();
  png_image image = {.version = PNG_IMAGE_VERSION};
  CHECK(!png_image_begin_read_from_memory(&image, encoded, 20));
  CHECK(strcmp(image.message, "read beyond end of data") == 0);
}

static FRAME void leave_jpeg(j_common_ptr jpeg) { longjmp(jpeg->client_data, 1); }

SCENARIO(jpeg_error_handler) {
  struct jpeg_error_mgr errors;
  struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&errors), .client_data = target};
  errors.error_exit = leave_jpeg;
  jpeg_create_decompress(&jpeg);
  jpeg_mem_src(&jpeg, encoded, encode_png());
  EXPECT_JUMP(target, jpeg_read_header(&jpeg, TRUE));
  CHECK(errors.msg_code == JERR_NO_SOI);
  jpeg_destroy_decompress(&jpeg);
}
