/*
 * CVODE and GSL's rk8pd on the model in "model.h".
 *
 *   native METHOD RTOL ATOL ROWS SECONDS
 *
 * It solves again and again for that many seconds. Then it writes, as doubles, the time of one
 * solve and each row after the start. The solver's memory is made once, outside that time.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "model.h"

#define MOST_STEPS 200000

static double rtol, atol_;

#ifdef WITH_GSL
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

static gsl_odeiv2_driver *driver;

static int gsl_rates(double t, const double *y, double *out, void *unused) {
  rates(t, y, out);
  return GSL_SUCCESS;
}

static void prepare(const char *method) {
  static gsl_odeiv2_system system = {gsl_rates, NULL, SIZE, NULL};
  gsl_set_error_handler_off();
  driver = gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 0.1, atol_, rtol);
  gsl_odeiv2_driver_set_nmax(driver, MOST_STEPS);
}

static int solve(int rows, double *out) {
  double t = 0, y[SIZE];
  memcpy(y, START, sizeof y);
  gsl_odeiv2_driver_reset_hstart(driver, 0.1);
  for (int row = 1; row <= rows; row++, out += SIZE) {
    if (gsl_odeiv2_driver_apply(driver, &t, UNTIL * row / rows, y)) return 1;
    memcpy(out, y, sizeof y);
  }
  return 0;
}
#else
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>

static void *memory;
static N_Vector state;

static int cvode_rates(double t, N_Vector y, N_Vector out, void *unused) {
  rates(t, NV_DATA_S(y), NV_DATA_S(out));
  return 0;
}

static int cvode_jacobian(double t, N_Vector y, N_Vector f, SUNMatrix J, void *unused, N_Vector a,
                          N_Vector b, N_Vector c) {
  if (SUNMatGetID(J) == SUNMATRIX_SPARSE) {
    for (int j = 0; j <= SIZE; j++) SM_INDEXPTRS_S(J)[j] = COLUMN_STARTS[j];
    for (int k = 0; k < ENTRIES; k++) SM_INDEXVALS_S(J)[k] = ROWS[k];
    jacobian(t, NV_DATA_S(y), SM_DATA_S(J));
    return 0;
  }
  double entries[ENTRIES];
  jacobian(t, NV_DATA_S(y), entries);
  for (int j = 0; j < SIZE; j++)
    for (int k = COLUMN_STARTS[j]; k < COLUMN_STARTS[j + 1]; k++)
      SM_ELEMENT_D(J, ROWS[k], j) = entries[k];
  return 0;
}

static void prepare(const char *method) {
  SUNContext context;
  SUNContext_Create(NULL, &context);
  state = N_VNew_Serial(SIZE, context);
  memcpy(NV_DATA_S(state), START, sizeof START);
  memory = CVodeCreate(CV_BDF, context);
  CVodeInit(memory, cvode_rates, 0, state);
  CVodeSStolerances(memory, rtol, atol_);
  CVodeSetMaxNumSteps(memory, MOST_STEPS);
  if (strcmp(method, "klu") == 0) {
    SUNMatrix matrix = SUNSparseMatrix(SIZE, SIZE, ENTRIES, CSC_MAT, context);
    CVodeSetLinearSolver(memory, SUNLinSol_KLU(state, matrix, context), matrix);
  } else {
    SUNMatrix matrix = SUNDenseMatrix(SIZE, SIZE, context);
    CVodeSetLinearSolver(memory, SUNLinSol_Dense(state, matrix, context), matrix);
  }
  CVodeSetJacFn(memory, cvode_jacobian);
}

static int solve(int rows, double *out) {
  double t;
  memcpy(NV_DATA_S(state), START, sizeof START);
  CVodeReInit(memory, 0, state);
  for (int row = 1; row <= rows; row++, out += SIZE) {
    if (CVode(memory, UNTIL * row / rows, state, &t, CV_NORMAL) < 0) return 1;
    memcpy(out, NV_DATA_S(state), sizeof START);
  }
  return 0;
}
#endif

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **args) {
  rtol = atof(args[2]);
  atol_ = atof(args[3]);
  int rows = atoi(args[4]), solves = 0;
  double seconds = atof(args[5]), *out = malloc((1 + rows * SIZE) * sizeof *out);
  prepare(args[1]);
  if (solve(rows, out + 1)) return 1;
  double began = now();
  for (; now() - began < seconds; solves++) solve(rows, out + 1);
  out[0] = (now() - began) / solves;
  fwrite(out, sizeof *out, 1 + rows * SIZE, stdout);
  return 0;
}
