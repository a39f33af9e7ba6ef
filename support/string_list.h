// A growing list of strings, such as a command line.
#ifndef ACS_STRING_LIST_H
#define ACS_STRING_LIST_H

#include <stddef.h>

// Starts out zeroed. Owns its strings. Once it has any, items[count] is null, as exec wants.
struct acs_string_list {
  char **items;
  size_t count;
  size_t capacity;
};

// Each of these appends copies, and ends the command if memory runs out.
void acs_list_add(struct acs_string_list *list, const char *item);
void acs_list_add_all(struct acs_string_list *list, const char *const *items, size_t count);
void acs_list_append(struct acs_string_list *list, const struct acs_string_list *other);
__attribute__((format(printf, 2, 3))) void acs_list_add_format(struct acs_string_list *list,
                                                               const char *format, ...);

#define ACS_LIST_ADD(list, ...)                                                                    \
  acs_list_add_all(list, (const char *const[]){__VA_ARGS__},                                       \
                   sizeof((const char *const[]){__VA_ARGS__}) / sizeof(const char *))

void acs_list_free(struct acs_string_list *list);

#endif
