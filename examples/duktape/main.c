/* Runs a JavaScript file in Duktape. It is C, and also C++ for the build that uses exceptions. */
#include <duktape.h>
#include <stdio.h>
#include <stdlib.h>

static duk_ret_t print(duk_context *context) {
  duk_push_string(context, " ");
  duk_insert(context, 0);
  duk_join(context, duk_get_top(context) - 1);
  puts(duk_get_string(context, -1));
  return 0;
}

/* viaNative(f) calls f, so that its errors cross a frame of ours. */
static duk_ret_t via_native(duk_context *context) {
  duk_call(context, 0);
  return 1;
}

/* nativeCatch(f) returns what f throws, caught through the C API. */
static duk_ret_t native_catch(duk_context *context) {
  return duk_pcall(context, 0) == DUK_EXEC_ERROR;
}

static duk_ret_t native_throw(duk_context *context) {
  return duk_range_error(context, "%s", duk_require_string(context, 0));
}

static const duk_function_list_entry functions[] = {{"print", print, DUK_VARARGS},
                                                    {"viaNative", via_native, 1},
                                                    {"nativeCatch", native_catch, 1},
                                                    {"nativeThrow", native_throw, 1},
                                                    {NULL, NULL, 0}};

static int push_file(duk_context *context, const char *path) {
  FILE *file = fopen(path, "r");
  if (file == NULL)
    return 0;
  duk_push_string(context, "");
  while (!feof(file) && !ferror(file)) {
    char block[4096];
    duk_push_lstring(context, block, fread(block, 1, sizeof block, file));
    duk_concat(context, 2);
  }
  const int whole = !ferror(file);
  fclose(file);
  return whole;
}

static int run(duk_context *context, const char *path) {
  duk_push_global_object(context);
  duk_put_function_list(context, -1, functions);
  if (!push_file(context, path)) {
    perror(path);
    return EXIT_FAILURE;
  }
  if (duk_peval(context) != 0) {
    fprintf(stderr, "%s: %s\n", path, duk_safe_to_stacktrace(context, -1));
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}

int main(int argc, char **argv) {
  if (argc != 2) {
    fprintf(stderr, "usage: %s SCRIPT\n", argv[0]);
    return EXIT_FAILURE;
  }
  duk_context *context = duk_create_heap_default();
  if (context == NULL) {
    fputs("no memory for Duktape's heap\n", stderr);
    return EXIT_FAILURE;
  }
  const int status = run(context, argv[1]);
  duk_destroy_heap(context);
  return status;
}
