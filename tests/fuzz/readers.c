/* The libFuzzer target for every reader. --reader=NAME picks one, and --file=PATH is where each
 * input is put for it. tests/fuzz/readers.lua makes the seeds and runs them all.
 */
#include "base/file.h"
#include "base/quantity.h"
#include "compare/capture.h"
#include "diagnose/evidence.h"
#include "logic/image.h"
#include "logic/pal.h"
#include "netlist/checks.h"
#include "netlist/delays.h"
#include "netlist/faults.h"
#include "netlist/wire.h"
#include "observe/probes.h"
#include "use_board.h"
#include "verify/diagram.h"
#include "world/media/disk.h"
#include "world/media/tape.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

struct trial {
    struct pool *pool;
    struct problems *problems;
    const char *path;
    struct place place;
    const uint8_t *bytes;
    size_t size;
};

static const char *input_path;
static void (*chosen_reader)(const struct trial *trial);

/* ---- Boards ---- */

static void put_file(const char *path, const void *bytes, size_t size)
{
    /* ext4 waits for the disk when a file is rewritten. */
    remove(path);
    FILE *stream = fopen(path, "wb");
    if (!stream || fwrite(bytes, 1, size, stream) != size || fclose(stream) != 0)
        g_error("cannot write %s", path);
}

/* A file that the seeds' maker left beside the input. */
static const char *beside(const struct trial *trial, const char *name)
{
    return pool_printf(trial->pool, "%s/%s",
                       (char *)pool_keep(trial->pool, g_path_get_dirname(trial->path), g_free),
                       name);
}

/* Opening it for each input would take most of the time. */
static struct library *shipped_library(void)
{
    static struct library *library;
    if (!library) {
        struct problems *problems = problems_new();
        library = library_read(pool_new(), SOURCE_DIR "/netlists/parts", problems);
        if (!library)
            g_error("%s", (char *)problems->messages->pdata[0]);
        problems_free(problems);
    }
    return library;
}

static struct design *load(const struct trial *trial, struct library *library, const char *path,
                           const char *fault)
{
    static const char *const folders[] = {SOURCE_DIR, NULL};
    struct wirewrap_options options = {.board = path, .data_folders = folders};
    struct design *design = wire_read(trial->pool, path, library, &options, trial->problems);
    if (!design || (fault && !faults_apply(design, fault, trial->problems)))
        return NULL;
    for (guint index = 0; index < design->parts->len; index++) {
        delays_resolve(trial->pool, design_part(design, index), WIREWRAP_TYP);
        checks_resolve(trial->pool, design_part(design, index));
    }
    design_link(design);
    return design;
}

static void read_board(const struct trial *trial)
{
    use_board(trial->pool, load(trial, shipped_library(), trial->path, NULL), trial->problems);
}

static void read_parts(const struct trial *trial)
{
    struct library *library = library_read(trial->pool, beside(trial, "."), trial->problems);
    if (!library || !g_hash_table_size(library->variants))
        return;
    GHashTableIter names;
    gpointer name = NULL;
    g_hash_table_iter_init(&names, library->variants);
    g_hash_table_iter_next(&names, &name, NULL);
    const char *board = beside(trial, "one.wire");
    const char *text = pool_printf(trial->pool, "U1 \"%s\"\n", (char *)name);
    put_file(board, text, strlen(text));
    use_board(trial->pool, load(trial, library, board, NULL), trial->problems);
}

static const char *as_text(const struct trial *trial)
{
    return pool_keep(trial->pool, g_strndup((const char *)trial->bytes, trial->size), g_free);
}

static void read_fault(const struct trial *trial)
{
    const char *text = as_text(trial);
    struct design *design = load(trial, shipped_library(), beside(trial, "board.wire"), text);
    use_board(trial->pool, design, trial->problems);
}

static const struct design *fixed_board(const struct trial *trial)
{
    static const struct design *design;
    if (!design) {
        struct trial lasting = *trial;
        lasting.pool = pool_new();
        design = load(&lasting, shipped_library(), beside(&lasting, "board.wire"), NULL);
    }
    if (!design)
        g_error("%s", (char *)trial->problems->messages->pdata[0]);
    return design;
}

static void read_probe(const struct trial *trial)
{
    probes_find(trial->pool, fixed_board(trial), (const char *const[]){as_text(trial), NULL},
                trial->problems);
}

static void read_diagram(const struct trial *trial)
{
    diagram_read_file(trial->pool, fixed_board(trial), trial->path, trial->place, trial->problems);
}

static void read_quantity(const struct trial *trial)
{
    double value = 0;
    for (enum unit unit = UNIT_NONE; unit <= UNIT_VOLT; unit++)
        quantity_parse(as_text(trial), unit, &value);
    picos time = 0;
    picos again = 0;
    if (quantity_parse_time(as_text(trial), &time) &&
        (!quantity_parse_time(quantity_format_time(time).text, &again) || again != time))
        g_error("a time does not survive printing");
}

/* ---- Contents ---- */

static void read_pal(const struct trial *trial)
{
    const struct pal *pal = pal_read(trial->pool, trial->path, NULL, trial->place, trial->problems);
    if (!pal)
        return;
    GString *text = g_string_new("");
    pal_print(pal, text);
    const char *printed = beside(trial, "printed.pal");
    put_file(printed, text->str, text->len);
    g_string_free(text, TRUE);
    if (!pal_read(trial->pool, printed, NULL, trial->place, trial->problems))
        g_error("what was printed is refused: %s",
                (char *)trial->problems->messages->pdata[trial->problems->messages->len - 1]);
}

static void read_image(const struct trial *trial)
{
    struct image image;
    if (image_read(trial->pool, trial->path, &image, trial->place, trial->problems))
        image_crc32(&image);
}

/* ---- Captures and media ---- */

static void read_capture(const struct trial *trial)
{
    struct capture *capture = capture_open(trial->pool, trial->path, trial->problems);
    for (bool more = capture != NULL; more;)
        more = capture_next(capture) == CAPTURE_INSTANT;
}

static void read_evidence(const struct trial *trial)
{
    struct naming naming = {pool_array(trial->pool, 1), NULL, (const char *const[]){NULL}};
    struct evidence *evidence = POOL_NEW(trial->pool, struct evidence, 1);
    evidence_read(trial->pool, fixed_board(trial), trial->path, naming, evidence, trial->problems);
}

static void read_map(const struct trial *trial)
{
    const char *dump = beside(trial, "dump.vcd");
    wirewrap_compare(
        &(struct wirewrap_compare_options){.paths = {dump, dump},
                                           .maps = (const char *[]){trial->path, NULL}},
        NULL);
}

static void read_disk(const struct trial *trial)
{
    struct disk *disk = disk_open(trial->pool, trial->path, trial->problems);
    if (!disk)
        return;
    struct disk_shape shape = disk_shape(disk);
    disk_flux(disk, shape.first_cylinder, 0);
    disk_sectors(disk, shape.first_cylinder + shape.cylinders - 1, shape.heads - 1);
}

static void add_member(zip_t *zip, const char *name, const uint8_t *bytes, size_t size)
{
    zip_int64_t index = zip_file_add(zip, name, zip_source_buffer(zip, bytes, size, 0), 0);
    zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_STORE, 0);
}

/* No change would get past an archive's checksums, so the input is the metadata, a NUL and the
 * samples, and is packed here. */
static void read_sigrok(const struct trial *trial)
{
    size_t metadata = strlen(as_text(trial));
    size_t skipped = MIN(metadata + 1, trial->size);
    zip_t *zip = zip_open(trial->path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    add_member(zip, "metadata", trial->bytes, metadata);
    add_member(zip, "logic-1-1", trial->bytes + skipped, trial->size - skipped);
    if (zip_close(zip) != 0)
        g_error("cannot write %s", trial->path);
    read_capture(trial);
    read_disk(trial);
}

static void read_tape(const struct trial *trial)
{
    struct tape *tape = tape_read(trial->path, trial->problems);
    if (tape)
        tape_free(tape);
}

/* ---- libFuzzer's side ---- */

static const char *find_argument(char **arguments, const char *prefix)
{
    for (; *arguments; arguments++)
        if (g_str_has_prefix(*arguments, prefix))
            return *arguments + strlen(prefix);
    return NULL;
}

int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    static const struct {
        const char *name;
        void (*read)(const struct trial *trial);
    } readers[] = {
        {"board", read_board}, {"parts", read_parts},       {"fault", read_fault},
        {"probe", read_probe}, {"diagram", read_diagram},   {"quantity", read_quantity},
        {"pal", read_pal},     {"image", read_image},       {"capture", read_capture},
        {"map", read_map},     {"disk", read_disk},         {"sigrok", read_sigrok},
        {"tape", read_tape},   {"evidence", read_evidence},
    };
    (void)count;
    const char *name = find_argument(*arguments, "--reader=");
    input_path = find_argument(*arguments, "--file=");
    for (size_t index = 0; name && index < G_N_ELEMENTS(readers); index++)
        if (strcmp(name, readers[index].name) == 0)
            chosen_reader = readers[index].read;
    if (!chosen_reader || !input_path) {
        fputs("expected --reader=NAME and --file=PATH; `make fuzz` gives them\n", stderr);
        exit(2);
    }
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct trial trial = {pool_new(), problems_new(), input_path, {input_path, 0, 0}, bytes, size};
    put_file(input_path, bytes, size);
    chosen_reader(&trial);
    pool_free(trial.pool);
    problems_free(trial.problems);
    return 0;
}
