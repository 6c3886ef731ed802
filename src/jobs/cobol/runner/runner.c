/* The main program of a COBOL step, and its file handler. They pass each call to Node, which has the rules.
 * protocol.ts describes the messages. translation.ts makes the programs use the names that begin with recfs_. */
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <libcob.h>

enum { SOCKET = 3, OUTBOX, LIFELINE };
enum { NOTE, STREAM };
typedef struct { int verb, file, length, unread, head_size, size; } Call;
typedef struct { char status[4]; int slot, size, blanks; } Answer;
typedef struct { int size, shortest, too_long, least_sent; } Reply;
/* Node's last reply for one file. Its answers from `at` on are for calls that are yet to come. */
typedef struct { int file, at; Reply reply; char *answers; } Inbox;

/* compile.ts defines ROOM. */
static struct { int used; char bytes[ROOM]; } *outbox;
static Inbox general;
static const char *folder;
_Noreturn void recfs_end(const char *how, const char *detail, int code);
#define MODULE cob_get_global_ptr()->cob_current_module

static void orphaned(int signal) { rmdir(folder); _exit(1); }

static void receive(void *into, size_t size) {
  for (ssize_t got; size > 0; size -= got, into = (char *)into + got)
    if ((got = read(SOCKET, into, size)) <= 0) orphaned(0);
}

static void exchange(Inbox *in) {
  if (write(SOCKET, "", 1) != 1) orphaned(0);
  receive(&in->reply, sizeof in->reply);
  if (!(in->answers = realloc(in->answers, in->reply.size + 1))) abort();
  receive(in->answers, in->reply.size);
  in->at = 0;
}

static void post(Call call, const void *head, const void *bytes) {
  size_t size = sizeof call + call.head_size + call.size;
  if (size > ROOM) recfs_end("long", "", 0);
  if (outbox->used + size > ROOM) exchange(&general);
  memcpy(outbox->bytes + outbox->used, &call, sizeof call);
  memcpy(outbox->bytes + outbox->used + sizeof call, head, call.head_size);
  memcpy(outbox->bytes + outbox->used + sizeof call + call.head_size, bytes, call.size);
  __atomic_store_n(&outbox->used, outbox->used + size, __ATOMIC_RELEASE);
}

static void note(Inbox *in, const void *bytes, int size, const char *format, ...) {
  char text[1024];
  va_list values;
  va_start(values, format);
  vsnprintf(text, sizeof text, format, values);
  va_end(values);
  post((Call){NOTE, in->file, .head_size = strlen(text), size}, text, bytes);
}

static Answer take(Inbox *in, unsigned char *into) {
  Answer answer;
  if (in->at == in->reply.size) exchange(in);
  memcpy(&answer, in->answers + in->at, sizeof answer);
  in->at += sizeof answer;
  if (answer.size < 0) return answer;
  memcpy(into, in->answers + in->at, answer.size);
  memset(into + answer.size, ' ', answer.blanks);
  in->at += answer.size;
  return answer;
}

/* The file of the statement that is running. Its FCD leaves out the SELECT name, DEPENDING ON and RELATIVE KEY. */
cob_file *recfs_file;

static void declare(cob_file *f, FCD3 *fcd, cob_field *slot) {
  static int count;
  if (!f->extfh_ptr) ((Inbox *)(f->extfh_ptr = cob_malloc(sizeof(Inbox))))->file = ++count;
  note(f->extfh_ptr, fcd->kdbPtr, fcd->kdbPtr ? LDCOMPX2(fcd->kdbPtr->kdbLen) : 0, "declare %s %s %d %d %d %d %.*s",
    MODULE->module_name, f->select_name, f->organization == COB_ORG_SORT, f->variable_record != NULL,
    f->flag_select_features & COB_SELECT_LINAGE, slot ? COB_FIELD_DIGITS(slot) : 0,
    f->assign ? (int)f->assign->size : 0, f->assign ? (char *)f->assign->data : "");
}

int recfs_fh(unsigned char *opcode, FCD3 *fcd) {
  cob_file *f = recfs_file;
  cob_field *slot = fcd->fileOrg == ORG_RELATIVE ? f->keys->field : NULL;
  Call call = {LDCOMPX2(opcode), .head_size = offsetof(FCD3, fileHandle), .size = f->record_max};
  Answer answer = {"00", -1, -1};
  if (call.verb <= OP_OPEN_EXTEND || !f->extfh_ptr) declare(f, fcd, slot);
  Inbox *in = f->extfh_ptr;
  call.file = in->file;
  if (call.verb == OP_WRITE || call.verb == OP_REWRITE)
    call.length = f->variable_record ? cob_get_int(f->variable_record) : LDCOMPX4(fcd->curRecLen);
  call.unread = in->reply.size - in->at;
  if (call.verb == OP_WRITE && call.length >= in->reply.shortest && call.length < in->reply.too_long) {
    call.verb = STREAM;
    call.size = call.length > in->reply.least_sent ? call.length : in->reply.least_sent;
    post(call, fcd, fcd->recPtr);
  } else {
    if (call.verb != OP_READ_SEQ || !call.unread) post(call, fcd, fcd->recPtr), exchange(in);
    answer = take(in, fcd->recPtr);
  }
  memcpy(fcd->fileStatus, answer.status, 2);
  /* One version of libcob or another would leave each of these undone. */
  if (answer.size >= 0) f->record->size = answer.size, STCOMPX4(answer.size, fcd->curRecLen);
  if (answer.size >= 0 && f->variable_record) cob_set_int(f->variable_record, answer.size);
  if (answer.slot >= 0 && slot) cob_set_int(slot, answer.slot);
  cob_get_global_ptr()->cob_error_file = f;
  cob_get_global_ptr()->cob_exception_code = 0;
  /* At a CLOSE, libcob 3.2 drops its FCD only if this says so. */
  f->open_mode = COB_OPEN_CLOSED;
  return 0;
}

/* What the handler's interface cannot say of a SORT or MERGE. */
cob_field recfs_released;
void RECFS_RELEASING(void) { recfs_released = *MODULE->cob_procedure_params[0]; }
void recfs_collate(cob_file *sort, const unsigned char *order) {
  if (order || (order = MODULE->collating_sequence)) note(sort->extfh_ptr, order, 256, "collate");
}
void cob_file_sort_init_key(cob_file *sort, cob_field *key, const int descending, const unsigned int offset) {
  note(sort->extfh_ptr, "", 0, "key %d %d %d %d %d", offset, (int)key->size, descending, key->attr->type,
    key->attr->flags);
}
void recfs_transfer(cob_file *sort) { note(sort->extfh_ptr, "", 0, "transfer"); }

void recfs_end(const char *how, const char *detail, int code) {
  fflush(NULL);
  note(&general, "", 0, "%s %d %s", how, code, detail);
  _exit(0);
}
void recfs_stop_run(const int code) { recfs_end("return", "", code); }

__attribute__((weak)) int CEE3ABD(void) {
  cob_field *code = cob_get_global_ptr()->cob_call_params ? MODULE->cob_procedure_params[0] : NULL;
  recfs_end("abend", "", code ? cob_get_int(code) : 0);
}

/* STOP with a literal gives no field: it waits for an operator, and there is none. */
void cob_accept(cob_field *field) {
  if (field) note(&general, "", 0, "accept %d", (int)field->size), take(&general, field->data);
}

/* The arguments are the PROGRAM-ID and the temporary folder. */
int main(int count, char **arguments) {
  static unsigned char parm[2 + 32767];
  folder = arguments[2];
  if ((outbox = mmap(NULL, sizeof *outbox, PROT_READ | PROT_WRITE, MAP_SHARED, OUTBOX, 0)) == MAP_FAILED) return 1;
  cob_init(1, arguments);
  /* Node never writes to the lifeline, so a signal from it means that Node has gone. */
  signal(SIGIO, orphaned);
  signal(SIGPIPE, orphaned);
  fcntl(LIFELINE, F_SETOWN, getpid());
  fcntl(LIFELINE, F_SETFL, O_ASYNC);
  fcntl(SOCKET, F_SETFL, 0);
  note(&general, "", 0, "parm %d", (int)sizeof parm);
  take(&general, parm);
  recfs_stop_run(cob_call(arguments[1], 1, (void *[]){parm}));
}
