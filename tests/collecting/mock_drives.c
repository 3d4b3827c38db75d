/* Preloaded into smartctl, this stands in for the kernel, so that no real device is reached.
 *
 * Every file but the drive database is looked for under $MOCK_ROOT. A device is
 * a text file of three or four words: its kind, its serial, its count of bad
 * sectors, and a second kind, as in "sas S1 0 failing". A command that would
 * spin up a sleeping drive leaves the file $MOCK_ROOT/woken, and a self-test adds
 * a line to $MOCK_ROOT/tests. $MOCK_ROOT/clock, if it exists, holds the time.
 */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/nvme_ioctl.h>
#include <scsi/sg.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define PATH_BYTES 4096
#define SECTOR_BYTES 512

typedef struct {
    /* sata, sas, nvme, worn, failing, failed-test, smart-off, asleep, virtual,
     * denied, broken or hung. Or dead, which answers only INQUIRY. Or rejecting,
     * which is failing, and rejects the request for its power mode or, being
     * NVMe, for its health log. Or pending, whose bad sectors are all pending. Or
     * testable, which takes self-tests, or testing, which is running one.
     */
    char kinds[2][16];
    char serial[21];
    unsigned bad;
} drive;

int __open_2(const char *path, int flags);
int __xstat(int version, const char *path, struct stat *status);
int __lxstat(int version, const char *path, struct stat *status);

static int fail(int error)
{
    errno = error;
    return -1;
}

static int is(const drive *disk, const char *kind)
{
    return strcmp(disk->kinds[0], kind) == 0 || strcmp(disk->kinds[1], kind) == 0;
}

static int is_failing(const drive *disk)
{
    return is(disk, "failing") || is(disk, "rejecting");
}

static drive drive_at(int file)
{
    drive disk = {{"", ""}, "", 0};
    char text[64] = "";
    if (pread(file, text, sizeof text - 1, 0) > 0) {
        sscanf(text, "%15s %20s %u %15s", disk.kinds[0], disk.serial, &disk.bad, disk.kinds[1]);
    }
    return disk;
}

static const char *mock_root(void)
{
    const char *root = getenv("MOCK_ROOT");
    if (root == NULL) {
        abort();
    }
    return root;
}

static const char *under_root(const char *path, char *moved)
{
    snprintf(moved, PATH_BYTES, "%s%s", mock_root(), path);
    return moved;
}

int open(const char *path, int flags, ...)
{
    char moved[PATH_BYTES];
    int file = openat(AT_FDCWD, under_root(path, moved), O_RDONLY);
    drive disk = drive_at(file);
    (void)flags;
    if (is(&disk, "denied") || is(&disk, "broken")) {
        close(file);
        return fail(is(&disk, "denied") ? EACCES : ENXIO);
    }
    return file < 0 ? fail(ENOENT) : file;
}

int __open_2(const char *path, int flags)
{
    return open(path, flags);
}

static int is_database(const char *path)
{
    return strstr(path, "drivedb.h") != NULL;
}

FILE *fopen(const char *path, const char *mode)
{
    int file = is_database(path) ? openat(AT_FDCWD, path, O_RDONLY) : open(path, O_RDONLY);
    return file < 0 ? NULL : fdopen(file, mode);
}

DIR *opendir(const char *path)
{
    int file = open(path, O_RDONLY);
    return file < 0 ? NULL : fdopendir(file);
}

int stat(const char *path, struct stat *status)
{
    char moved[PATH_BYTES];
    return fstatat(AT_FDCWD, under_root(path, moved), status, 0);
}

int lstat(const char *path, struct stat *status)
{
    char moved[PATH_BYTES];
    return fstatat(AT_FDCWD, under_root(path, moved), status, AT_SYMLINK_NOFOLLOW);
}

/* A smartctl that was built for glibc before 2.33, as conda-forge's is, calls these two instead. */
int __xstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return stat(path, status);
}

int __lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return lstat(path, status);
}

ssize_t readlink(const char *path, char *target, size_t size)
{
    char moved[PATH_BYTES];
    return readlinkat(AT_FDCWD, under_root(path, moved), target, size);
}

int access(const char *path, int mode)
{
    char moved[PATH_BYTES];
    return faccessat(AT_FDCWD, is_database(path) ? path : under_root(path, moved), mode, 0);
}

char *realpath(const char *path, char *resolved)
{
    char moved[PATH_BYTES];
    char *found = canonicalize_file_name(under_root(path, moved));
    if (found == NULL) {
        return NULL;
    }
    memmove(found, found + strlen(mock_root()), strlen(found) - strlen(mock_root()) + 1);
    return resolved == NULL ? found : strcpy(resolved, found);
}

int glob(const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found)
{
    char moved[PATH_BYTES];
    int status = glob64(under_root(pattern, moved), flags, on_error, (glob64_t *)found);
    for (size_t n = 0; status == 0 && n < found->gl_pathc; n++) {
        const char *device = found->gl_pathv[n] + strlen(mock_root());
        memmove(found->gl_pathv[n], device, strlen(device) + 1);
    }
    return status;
}

time_t time(time_t *result)
{
    struct timespec now;
    char text[32] = "";
    int file = open("/clock", O_RDONLY);
    clock_gettime(CLOCK_REALTIME, &now);
    if (file >= 0 && read(file, text, sizeof text - 1) > 0) {
        now.tv_sec = atol(text);
    }
    close(file);
    if (result != NULL) {
        *result = now.tv_sec;
    }
    return now.tv_sec;
}

static void start_test(const drive *disk, uint8_t kind)
{
    char moved[PATH_BYTES];
    int file = openat(AT_FDCWD, under_root("/tests", moved), O_WRONLY | O_CREAT | O_APPEND, 0644);
    dprintf(file, "%s %s\n", disk->serial, kind == 2 ? "long" : "short");
    close(file);
}

static int keeps_test_log(const drive *disk)
{
    return is(disk, "failed-test") || is(disk, "testable") || is(disk, "testing");
}

static void wake(const drive *disk)
{
    char moved[PATH_BYTES];
    if (is(disk, "asleep")) {
        close(creat(under_root("/woken", moved), 0644));
    }
}

/* Padded with spaces. ATA swaps each pair of characters. */
static void put_text(uint8_t *field, size_t size, const char *text, size_t swap)
{
    for (size_t n = 0; n < size; n++) {
        field[n ^ swap] = n < strlen(text) ? (uint8_t)text[n] : ' ';
    }
}

static void put_checksum(uint8_t *page)
{
    for (size_t n = 0; n < SECTOR_BYTES - 1; n++) {
        page[SECTOR_BYTES - 1] = (uint8_t)(page[SECTOR_BYTES - 1] - page[n]);
    }
}

static void put_identity(const drive *disk, uint8_t *page)
{
    put_text(page + 20, 20, disk->serial, 1);
    put_text(page + 54, 40, is(disk, "virtual") ? "QEMU HARDDISK" : "ST4000DM000-1F2168", 1);
    page[164] = 1; /* SMART is supported */
    page[167] = 0x40;
    page[170] = !is(disk, "smart-off");
    page[175] = 0x40;
}

static void put_attributes(const drive *disk, uint8_t *page, int thresholds)
{
    static const uint8_t numbers[] = {5, 187, 197, 198};
    for (size_t n = 0; n < sizeof numbers; n++) {
        uint8_t *entry = page + 2 + 12 * n;
        entry[0] = numbers[n];
        if (!thresholds) {
            entry[3] = 100;
            entry[4] = 100;
        }
        if (!thresholds && (numbers[n] == 197 || !is(disk, "pending"))) {
            entry[5] = (uint8_t)disk->bad;
            entry[6] = (uint8_t)(disk->bad >> 8);
        }
    }
    if (!thresholds && keeps_test_log(disk)) {
        page[363] = is(disk, "testing") ? 0xf5 : 0;
        page[367] = 0x10; /* it can test itself */
        page[370] = 1;    /* and keeps logs */
    }
    put_checksum(page);
}

static void put_failed_ata_test(uint8_t *page)
{
    page[0] = 1;
    page[2] = 2;    /* an extended test */
    page[3] = 0x70; /* failed to read */
    page[508] = 1;  /* the newest entry */
    put_checksum(page);
}

/* SMART's log directory, or the Device Statistics of an SSD whose rated life is used up. */
static void put_smart_log(const sg_io_hdr_t *io, uint8_t *pages)
{
    const uint8_t supported[] = {1, 0, 0, 0, 0, 0, 0, 0, 2, 0, 7};
    const uint8_t endurance[] = {1, 0, 7, 0, 0, 0, 0, 0, 104, 0, 0, 0, 0, 0, 0, 0xc0};
    if (io->cmdp[8] == 0) {
        pages[0] = 1;
        pages[8] = 8; /* sectors in log 4 */
        return;
    }
    memcpy(pages, supported, sizeof supported);
    if (io->dxfer_len >= 8 * SECTOR_BYTES) {
        memcpy(pages + 7 * SECTOR_BYTES, endurance, sizeof endurance);
    }
}

static void return_registers(sg_io_hdr_t *io, uint8_t count, uint8_t mid, uint8_t high)
{
    uint8_t sense[22] = {0x72, 1, 0, 0x1d, 0, 0, 0, 14, 9, 12};
    sense[13] = count;
    sense[17] = mid;
    sense[19] = high;
    sense[21] = 0x50;
    memcpy(io->sbp, sense, sizeof sense);
    io->sb_len_wr = sizeof sense;
    io->status = 2;
    io->masked_status = 1;
    io->driver_status = 8;
    io->info = SG_INFO_CHECK;
}

static void return_sense(sg_io_hdr_t *io, uint8_t key, uint8_t code)
{
    const uint8_t sense[18] = {0x70, 0, key, 0, 0, 0, 0, 10, 0, 0, 0, 0, code};
    return_registers(io, 0, 0, 0);
    memcpy(io->sbp, sense, sizeof sense);
    io->sb_len_wr = sizeof sense;
}

static void refuse(sg_io_hdr_t *io)
{
    return_sense(io, 5, 0x20); /* an illegal request */
}

static void answer_ata(const drive *disk, sg_io_hdr_t *io, uint8_t *page)
{
    uint8_t command = io->cmdp[14];
    uint8_t feature = io->cmdp[4];
    if (command != 0xec && command != 0xe5) {
        wake(disk);
    }
    if (is(disk, "dead") || (is(disk, "rejecting") && command == 0xe5)) {
        refuse(io);
    } else if (command == 0xec) {
        put_identity(disk, page);
    } else if (command == 0xe5) {
        return_registers(io, is(disk, "asleep") ? 0 : 0xff, 0, 0);
    } else if (is(disk, "smart-off")) {
        refuse(io);
    } else if (feature == 0xd0 || feature == 0xd1) {
        put_attributes(disk, page, feature == 0xd1);
    } else if (feature == 0xd5 && is(disk, "worn")) {
        put_smart_log(io, page);
    } else if (feature == 0xd5 && io->cmdp[8] == 6 && is(disk, "failed-test")) {
        put_failed_ata_test(page);
    } else if (feature == 0xd5 && io->cmdp[8] == 6 && keeps_test_log(disk)) {
        page[0] = 1; /* an empty log */
        put_checksum(page);
    } else if (feature == 0xd4 && keeps_test_log(disk)) {
        start_test(disk, io->cmdp[8]);
    } else if (feature == 0xda && is_failing(disk)) {
        return_registers(io, 0, 0xf4, 0x2c);
    } else if (feature == 0xda) {
        return_registers(io, 0, 0x4f, 0xc2);
    } else {
        refuse(io);
    }
}

static void put_log(const drive *disk, sg_io_hdr_t *io, uint8_t *page)
{
    const uint8_t supported[] = {0, 0, 0, 3, 0, 0x10, 0x2f};
    const uint8_t self_tests[] = {0x10, 0, 1, 0x90, 0, 1, 3, 16};
    const uint8_t exception[] = {0x2f, 0, 0, 8, 0, 0, 3, 4, is_failing(disk) ? 0x5d : 0, 0, 30, 60};
    uint8_t number = io->cmdp[2] & 0x3f;
    wake(disk);
    if (number == 0 && io->cmdp[3] == 0) {
        memcpy(page, supported, sizeof supported);
    } else if (number == 0x10) {
        memcpy(page, self_tests, sizeof self_tests);
        page[8] = is(disk, "failed-test") ? 0x47 : 0; /* a long test failed in a segment */
    } else if (number == 0x2f) {
        memcpy(page, exception, sizeof exception);
    } else {
        refuse(io);
    }
}

static const char *scsi_name(const drive *disk)
{
    if (!is(disk, "sas")) {
        return "ATA     ST4000DM000";
    }
    return is(disk, "virtual") ? "QEMU    QEMU HARDDISK   2.5+" : "SEAGATE ST4000NM0023    0004";
}

static void answer_scsi(const drive *disk, sg_io_hdr_t *io, uint8_t *page)
{
    const uint8_t exceptions[] = {15, 0, 0, 0, 0x1c, 10, is(disk, "smart-off") ? 0x08 : 0x10, 6};
    const uint8_t in_standby[] = {0x70, 0, 0, 0, 0, 0, 0, 10, 0, 0, 0, 0, 0x5e, 2};
    const uint8_t *command = io->cmdp;
    int sas = is(disk, "sas");
    if (command[0] == 0x12 && command[1] == 0) { /* INQUIRY */
        page[2] = 6;
        page[4] = 31;
        put_text(page + 8, 28, scsi_name(disk), 0);
    } else if (command[0] == 0x12 && command[2] == 0) { /* its list of pages */
        page[3] = 2;
        page[5] = 0x80;
    } else if (command[0] == 0x12 && command[2] == 0x80) {
        page[1] = 0x80;
        page[3] = (uint8_t)strlen(disk->serial);
        put_text(page + 4, page[3], disk->serial, 0);
    } else if (command[0] == 0x85 && !sas) {
        answer_ata(disk, io, page);
    } else if (sas && is(disk, "dead")) {
        /* not ready */
        return_sense(io, 2, 4);
    } else if (command[0] == 0x03 && sas && is(disk, "rejecting")) { /* REQUEST SENSE */
        refuse(io);
    } else if (command[0] == 0x03 && sas && is(disk, "asleep")) {
        memcpy(page, in_standby, sizeof in_standby);
    } else if (command[0] == 0x1a && (command[2] & 0x3f) == 0x1c) { /* MODE SENSE */
        memcpy(page, exceptions, sizeof exceptions);
    } else if (command[0] == 0x4d && sas) { /* LOG SENSE */
        put_log(disk, io, page);
    } else if (command[0] == 0xb7 && sas) { /* READ DEFECT DATA, of 8 bytes for each */
        page[1] = 0x0c;
        page[6] = (uint8_t)(disk->bad >> 5);
        page[7] = (uint8_t)(disk->bad << 3);
    } else if (command[0] != 0x00 && command[0] != 0x03) { /* TEST UNIT READY, REQUEST SENSE */
        refuse(io);
    }
}

static int answer_nvme(const drive *disk, const struct nvme_admin_cmd *command)
{
    uint8_t *page = (uint8_t *)(uintptr_t)command->addr;
    uint8_t log = command->opcode == 2 ? (uint8_t)command->cdw10 : 0;
    memset(page, 0, command->data_len);
    if (is(disk, "dead") || (is(disk, "rejecting") && log == 2)) {
        return fail(EIO);
    }
    if (command->opcode == 6 && command->cdw10 == 1) {
        put_text(page + 4, 20, disk->serial, 0);
        put_text(page + 24, 40, is(disk, "virtual") ? "QEMU NVMe Ctrl" : "Mock NVMe SSD", 0);
        page[256] = is(disk, "failed-test") ? 0x10 : 0; /* it can test itself */
    } else if (log == 2) {
        page[0] = is_failing(disk) ? 4 : 0; /* its reliability is degraded */
        page[3] = 100;                      /* the spare */
        page[160] = (uint8_t)disk->bad;
        page[161] = (uint8_t)(disk->bad >> 8);
    } else if (log == 6) {
        page[4] = 0x27; /* an extended test failed in a segment */
    }
    return 0;
}

int ioctl(int file, unsigned long request, ...)
{
    drive disk = drive_at(file);
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (is(&disk, "hung")) {
        sleep(60);
    }
    if (request == NVME_IOCTL_ADMIN_CMD && is(&disk, "nvme")) {
        return answer_nvme(&disk, argument);
    }
    if (request == SG_IO) {
        sg_io_hdr_t *io = argument;
        uint8_t page[8 * SECTOR_BYTES] = {0};
        answer_scsi(&disk, io, page);
        if (io->dxfer_direction == SG_DXFER_FROM_DEV) {
            memcpy(io->dxferp, page, io->dxfer_len < sizeof page ? io->dxfer_len : sizeof page);
        }
        return 0;
    }
    return fail(ENOTTY);
}
