/* Ends the program where z/OS would, and GnuCOBOL would not. endings.ts has the abend codes. */
#include <string.h>
#include <gmp.h>
#include <libcob.h>

void recfs_end(const char *how, const char *detail, int code);

__attribute__((weak)) int CEE3ABD(void) {
  cob_global *global = cob_get_global_ptr();
  cob_field *code = global->cob_call_params ? global->cob_current_module->cob_procedure_params[0] : NULL;
  recfs_end("abend", "", code ? cob_get_int(code) : 0);
  return 0;
}

/* libcob's check also stops at blanks, and at signs that the machine accepts. */
void cob_check_numeric(const cob_field *field, const char *name) {
  int valid = 1, type = COB_FIELD_TYPE(field), last = field->size - 1;
  for (int at = 0; at <= last; at++) {
    int byte = field->data[at], sign = at == last && !COB_FIELD_NO_SIGN_NIBBLE(field);
    if (type == COB_TYPE_NUMERIC_PACKED) valid &= byte < 0xa0 && ((byte & 15) > 9) == sign;
    else if (type == COB_TYPE_NUMERIC_DISPLAY && (byte < '0' || byte > '9') && byte != ' ' && byte != 0)
      valid &= (at == 0 || at == last) && strchr("+-{}ABCDEFGHIJKLMNOPQR", byte);
  }
  if (!valid) recfs_end("number", name, 0);
}

/* libcob leaves the result of a division by zero unchanged, even with no ON SIZE ERROR. */
static void dividing(int by_zero, int options) {
  if (by_zero && !(options & COB_STORE_KEEP_ON_OVERFLOW)) recfs_end("zero", "", 0);
}
void recfs_div(cob_field *into, cob_field *by, const int options) {
  dividing(cob_cmp_int(by, 0) == 0, options);
  cob_div(into, by, options);
}
void recfs_quotient(cob_field *from, cob_field *by, cob_field *into, const int options) {
  dividing(cob_cmp_int(by, 0) == 0, options);
  cob_div_quotient(from, by, into, options);
}
/* In an expression, only the storing of the result tells whether there is an ON SIZE ERROR. */
static int divided_by_zero;
void recfs_decimal_div(cob_decimal *into, cob_decimal *by) {
  divided_by_zero |= mpz_sgn(by->value) == 0;
  cob_decimal_div(into, by);
}
int recfs_store(cob_decimal *from, cob_field *into, const int options) {
  dividing(divided_by_zero, options);
  divided_by_zero = 0;
  return cob_decimal_get_field(from, into, options);
}
