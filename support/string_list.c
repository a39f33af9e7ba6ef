#include "string_list.h"

#include "fatal.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void adopt(struct acs_string_list *list, char *item) {
  if (list->count + 2 > list->capacity) {
    list->capacity = list->capacity ? 2 * list->capacity : 32;
    list->items = (char **)acs_allocated(
        reallocarray((void *)list->items, list->capacity, sizeof *list->items));
  }
  list->items[list->count++] = acs_allocated(item);
  list->items[list->count] = NULL;
}

void acs_list_add(struct acs_string_list *list, const char *item) { adopt(list, strdup(item)); }

void acs_list_add_all(struct acs_string_list *list, const char *const *items, size_t count) {
  for (size_t i = 0; i < count; i++)
    acs_list_add(list, items[i]);
}

void acs_list_append(struct acs_string_list *list, const struct acs_string_list *other) {
  acs_list_add_all(list, (const char *const *)other->items, other->count);
}

void acs_list_add_format(struct acs_string_list *list, const char *format, ...) {
  va_list values;
  va_start(values, format);
  char *item = NULL;
  int length = vasprintf(&item, format, values);
  va_end(values);
  adopt(list, length < 0 ? NULL : item);
}

void acs_list_free(struct acs_string_list *list) {
  for (size_t i = 0; i < list->count; i++)
    free(list->items[i]);
  free((void *)list->items);
  *list = (struct acs_string_list){0};
}
