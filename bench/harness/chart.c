// Draws a report as groups of bars. The scale is linear, and each group's peer has the same length.
#include "output.h"

#include "io.h"

#include <math.h>

enum {
  WIDTH = 860,
  MARGIN = 20,
  BARS_LEFT = 300,
  LONGEST_BAR = 460,
  BARS_TOP = 96,
  BAR_PITCH = 14,
  GROUP_PITCH = 54,
  LEGEND_PITCH = 220,
};

static const struct {
  enum acs_variant variant;
  const char *label;
  const char *colour;
} series[] = {{ACS_WIDE, "libunwind-acs (wide)", "#0b62c4"},
              {ACS_LIBGCC, "libgcc and libstdc++", "#e08a1e"},
              {ACS_LLVM, "LLVM libunwind and libc++abi", "#a3abb5"}};

static void draw_box(FILE *out, int x, int y, double width, const char *colour) {
  fprintf(out, "<rect x='%d' y='%d' width='%.1f' height='%d' fill='%s'/>\n", x, y, width,
          BAR_PITCH - 2, colour);
}

static void draw_heading(FILE *out, const struct acs_table *table) {
  fprintf(out, "<text x='%d' y='30' font-size='17' font-weight='bold'>%s</text>\n", MARGIN,
          table->title);
  fprintf(out,
          "<text x='%d' y='50' fill='#555'>Counted under QEMU; shorter is better. "
          "Each group is scaled to its %s bar.</text>\n",
          MARGIN, acs_variant_names[table->peer]);
  for (int i = 0; i < (int)ACS_COUNT_OF(series); i++) {
    const int x = MARGIN + i * LEGEND_PITCH;
    draw_box(out, x, 64, BAR_PITCH - 2, series[i].colour);
    fprintf(out, "<text x='%d' y='75'>%s</text>\n", x + 18, series[i].label);
  }
}

static void draw_group(FILE *out, const struct acs_table *table, const struct acs_result *result,
                       int top, double peer_length) {
  fprintf(out, "<text x='%d' y='%d' text-anchor='end'>%s</text>\n", BARS_LEFT - 10,
          top + BAR_PITCH + 10, result->row->title);
  for (int i = 0; i < (int)ACS_COUNT_OF(series); i++) {
    const double value = result->values[series[i].variant];
    const double length = peer_length * value / result->values[table->peer];
    const int y = top + i * BAR_PITCH;
    draw_box(out, BARS_LEFT, y, length, series[i].colour);
    fprintf(out, "<text x='%.1f' y='%d' font-size='11'>%s", BARS_LEFT + length + 5, y + 10,
            acs_format_number(value));
    if (series[i].variant == ACS_WIDE)
      fprintf(out, " (1/%.1f of %s)", acs_ratio(table, result->values),
              acs_variant_names[table->peer]);
    fputs("</text>\n", out);
  }
}

void acs_write_chart(const char *path, const struct acs_report *report) {
  const struct acs_result *groups[ACS_MAX_ROWS];
  int count = 0;
  double longest = 1;
  for (const struct acs_result *result = report->results; result < report->results + report->count;
       result++) {
    if (result->row->target.kind == ACS_NO_TARGET)
      continue;
    groups[count++] = result;
    for (size_t i = 0; i < ACS_COUNT_OF(series); i++)
      longest =
          fmax(longest, result->values[series[i].variant] / result->values[report->table->peer]);
  }

  FILE *out = acs_begin_file(path);
  const int height = BARS_TOP + count * GROUP_PITCH + MARGIN / 2;
  fprintf(out,
          "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
          "font-family='sans-serif' font-size='13' fill='#1b1f24'>\n"
          "<title>%s</title>\n<rect width='100%%' height='100%%' fill='white'/>\n",
          WIDTH, height, WIDTH, height, report->table->title);
  draw_heading(out, report->table);
  for (int i = 0; i < count; i++)
    draw_group(out, report->table, groups[i], BARS_TOP + i * GROUP_PITCH, LONGEST_BAR / longest);
  fputs("</svg>\n", out);
  acs_commit_file(out, path);
}
