/* A treap whose nodes know how far their subtree reaches. */
#include "foreign/interval_tree.h"

#include "foreign/pool.h"

struct acs_node {
  struct acs_node *next_unused;
  struct acs_node *left, *right; /* always NULL or a node, even while this one is unused */
  uint64_t reach;
  struct acs_interval interval;
};

static uint64_t changes;
static struct acs_node *unused;

uint64_t acs_tree_version(void) { return __atomic_load_n(&changes, __ATOMIC_ACQUIRE); }

bool acs_tree_is_still(uint64_t version) {
  __atomic_thread_fence(__ATOMIC_ACQUIRE);
  return __atomic_load_n(&changes, __ATOMIC_RELAXED) == version;
}

static bool precedes(const struct acs_interval *first, const struct acs_interval *second) {
  return first->low != second->low ? first->low < second->low : first->serial < second->serial;
}

static uint64_t reach_of(const struct acs_node *node) { return node != NULL ? node->reach : 0; }

bool acs_tree_previous(const struct acs_tree *tree, uint64_t version, uint64_t address,
                       struct acs_interval *interval) {
  /* The last node on the way down that is a match itself, or has one on its left. */
  const struct acs_node *best = NULL;
  for (const struct acs_node *node = __atomic_load_n(&tree->root, __ATOMIC_ACQUIRE);
       node != NULL && acs_tree_is_still(version);) {
    const struct acs_node *left = ACS_READ_ONCE(node->left);
    if (!precedes(&node->interval, interval)) {
      node = left;
      continue;
    }
    if (node->interval.high > address || reach_of(left) > address)
      best = node;
    node = ACS_READ_ONCE(node->right);
  }
  while (best != NULL && best->interval.high <= address && acs_tree_is_still(version)) {
    best = ACS_READ_ONCE(best->left);
    while (best != NULL && acs_tree_is_still(version)) {
      const struct acs_node *right = ACS_READ_ONCE(best->right);
      if (reach_of(right) <= address)
        break;
      best = right;
    }
  }
  if (best != NULL)
    *interval = best->interval;
  return best != NULL && acs_tree_is_still(version);
}

/* The nodes that a change has replaced, which searches may use until it is published. */
struct change {
  struct acs_node *first_replaced, *last_replaced;
};

static void replace(struct change *change, struct acs_node *node) {
  node->next_unused = change->first_replaced;
  change->first_replaced = node;
  if (change->last_replaced == NULL)
    change->last_replaced = node;
}

static struct acs_node *new_node(const struct acs_interval *interval, struct acs_node *left,
                                 struct acs_node *right) {
  struct acs_node *node = unused;
  if (node != NULL)
    __atomic_store_n(&unused, node->next_unused, __ATOMIC_RELEASE);
  else
    node = acs_pool_take_fresh(sizeof *node);
  const uint64_t below = reach_of(left) > reach_of(right) ? reach_of(left) : reach_of(right);
  __atomic_store_n(&node->left, left, __ATOMIC_RELEASE);
  __atomic_store_n(&node->right, right, __ATOMIC_RELEASE);
  node->reach = below > interval->high ? below : interval->high;
  node->interval = *interval;
  return node;
}

static struct acs_node *copy(struct change *change, struct acs_node *node, struct acs_node *left,
                             struct acs_node *right) {
  replace(change, node);
  return new_node(&node->interval, left, right);
}

/* As good as random, which keeps the tree's depth logarithmic. */
static uint64_t priority(const struct acs_interval *interval) {
  const uint64_t odd = 0x9e3779b97f4a7c15;
  const uint64_t mixed = interval->serial * odd;
  return (mixed ^ mixed >> 29) * odd;
}

static struct acs_node *join(struct change *change, struct acs_node *left, struct acs_node *right) {
  if (left == NULL || right == NULL)
    return left != NULL ? left : right;
  if (priority(&left->interval) > priority(&right->interval))
    return copy(change, left, left->left, join(change, left->right, right));
  return copy(change, right, join(change, left, right->left), right->right);
}

struct halves {
  struct acs_node *before, *after;
};

/* Leaves out the node that equals `at`, if there is one. */
static struct halves split(struct change *change, struct acs_node *node,
                           const struct acs_interval *at) {
  if (node == NULL)
    return (struct halves){NULL, NULL};
  if (precedes(&node->interval, at)) {
    const struct halves right = split(change, node->right, at);
    return (struct halves){copy(change, node, node->left, right.before), right.after};
  }
  if (precedes(at, &node->interval)) {
    const struct halves left = split(change, node->left, at);
    return (struct halves){left.before, copy(change, node, left.after, node->right)};
  }
  replace(change, node);
  return (struct halves){node->left, node->right};
}

static struct acs_node *edit(struct change *change, struct acs_node *node,
                             const struct acs_interval *interval, bool inserts) {
  if (node == NULL || priority(interval) >= priority(&node->interval)) {
    const struct halves halves = split(change, node, interval);
    return inserts ? new_node(interval, halves.before, halves.after)
                   : join(change, halves.before, halves.after);
  }
  if (precedes(interval, &node->interval))
    return copy(change, node, edit(change, node->left, interval, inserts), node->right);
  return copy(change, node, node->left, edit(change, node->right, interval, inserts));
}

static void change_tree(struct acs_tree *tree, const struct acs_interval *interval, bool inserts) {
  struct change change = {NULL, NULL};
  __atomic_store_n(&tree->root, edit(&change, tree->root, interval, inserts), __ATOMIC_RELEASE);
  __atomic_store_n(&changes, changes + 1, __ATOMIC_RELEASE);
  __atomic_thread_fence(__ATOMIC_SEQ_CST);
  if (change.first_replaced != NULL) {
    change.last_replaced->next_unused = unused;
    __atomic_store_n(&unused, change.first_replaced, __ATOMIC_RELEASE);
  }
}

void acs_tree_insert(struct acs_tree *tree, const struct acs_interval *interval) {
  change_tree(tree, interval, true);
}

void acs_tree_remove(struct acs_tree *tree, const struct acs_interval *interval) {
  change_tree(tree, interval, false);
}
