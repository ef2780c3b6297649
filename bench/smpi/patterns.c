/*
 * patterns-rank.js in C. Prints when the last rank finished, in microseconds.
 * Usage: patterns ping-pong|ring|halo CELLS ROUNDS
 */
#include <math.h>
#include <mpi.h>
#include <simgrid/actor.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SECONDS_A_CELL 1e-9

/* SMPI runs all ranks in one process, so with privatization off they share these. */
static int finished;
static double latest;

static void send(double *cells, int n, int dest) {
  MPI_Send(cells, n, MPI_DOUBLE, dest, 0, MPI_COMM_WORLD);
}

static void recv(double *cells, int n, int source) {
  MPI_Recv(cells, n, MPI_DOUBLE, source, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void ping_pong(int rank, int size, double *cells, int n) {
  if (rank == 0) send(cells, n, size - 1), recv(cells, n, size - 1);
  if (rank == size - 1) recv(cells, n, 0), send(cells, n, 0);
}

static void ring(int rank, int size, double *cells, int n) {
  if (rank > 0) recv(cells, n, rank - 1);
  send(cells, n, (rank + 1) % size);
  if (rank == 0) recv(cells, n, size - 1);
}

static void halo(int rank, int size, double *cells, int n) {
  int side = sqrt(size), row = rank / side, column = rank % side;
  int neighbors[] = {(row + side - 1) % side * side + column, (row + 1) % side * side + column,
                     row * side + (column + side - 1) % side, row * side + (column + 1) % side};
  MPI_Request requests[8];
  for (int way = 0; way < 4; way++) {
    double *into = cells + (way + 1) * n;
    MPI_Irecv(into, n, MPI_DOUBLE, neighbors[way ^ 1], way, MPI_COMM_WORLD, &requests[2 * way]);
    MPI_Isend(cells, n, MPI_DOUBLE, neighbors[way], way, MPI_COMM_WORLD, &requests[2 * way + 1]);
  }
  MPI_Waitall(8, requests, MPI_STATUSES_IGNORE);
  for (int i = 0; i < n; i++) {
    cells[i] = (cells[n + i] + cells[2 * n + i] + cells[3 * n + i] + cells[4 * n + i]) / 4;
  }
  sg_actor_sleep_for(n * SECONDS_A_CELL);
}

int main(int argc, char **argv) {
  int rank, size, n = atoi(argv[2]), rounds = atoi(argv[3]);
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  double *cells = calloc(5 * n, sizeof(double));
  for (int i = 0; i < n; i++) cells[i] = rank;

  for (int round = 0; round < rounds; round++) {
    if (strcmp(argv[1], "ping-pong") == 0) ping_pong(rank, size, cells, n);
    if (strcmp(argv[1], "ring") == 0) ring(rank, size, cells, n);
    if (strcmp(argv[1], "halo") == 0) halo(rank, size, cells, n);
  }
  if (MPI_Wtime() > latest) latest = MPI_Wtime();
  if (++finished == size) printf("%.6f\n", latest * 1e6);
  free(cells);
  return MPI_Finalize();
}
