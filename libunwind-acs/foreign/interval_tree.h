/* A set of address ranges that can be searched from anywhere: a search takes no lock and never
 * waits.
 *
 * A change copies the nodes on its path and then switches to the new root, so a signal handler, a
 * suspended thread or a forked child always sees a whole tree. The caller lets one thread at a time
 * make changes. */
#ifndef ACS_INTERVAL_TREE_H
#define ACS_INTERVAL_TREE_H

#include "base/internal.h"

/* Ordered by `low`, then by `serial`, which tells equal ranges apart. */
struct acs_interval {
  uint64_t low;
  uint64_t serial;
  uint64_t high;
  void *content;
  size_t count; /* the owner's */
};

struct acs_tree {
  struct acs_node *root;
};

/* Counts changes to any tree. Memory that a change gives up is reused, though never unmapped, so
 * what a search has read is good only if this is still as it was before. */
uint64_t acs_tree_version(void);
bool acs_tree_is_still(uint64_t version);

/* Replaces `*interval`, of which only the order counts, by the last one before it that reaches
 * beyond `address`. */
bool acs_tree_previous(const struct acs_tree *tree, uint64_t version, uint64_t address,
                       struct acs_interval *interval);

void acs_tree_insert(struct acs_tree *tree, const struct acs_interval *interval);
void acs_tree_remove(struct acs_tree *tree, const struct acs_interval *interval);

#endif
