import { zodResolver } from "@hookform/resolvers/zod";
import { Alert, Button, Container, List, ListItem, TextField } from "@mui/material";
import { useMutation, useQuery } from "@tanstack/react-query";
import { useForm } from "react-hook-form";
import * as z from "zod";
import { addTask, listTasks } from "./api.js";

const resolver = zodResolver(z.object({ title: z.string().min(1) }));

export function Tasks() {
  const tasks = useQuery({ queryKey: ["tasks"], queryFn: listTasks });
  const adding = useMutation({ mutationFn: addTask, onSuccess: () => tasks.refetch() });
  const { register, handleSubmit, reset, formState } = useForm({ resolver });
  const submit = handleSubmit(async (task) => {
    await adding.mutateAsync(task);
    reset();
  });

  return (
    <Container>
      {tasks.error && <Alert severity="error">{tasks.error.message}</Alert>}
      <List>
        {tasks.data?.map(({ title }) => (
          <ListItem key={title}>{title}</ListItem>
        ))}
      </List>
      <form onSubmit={submit}>
        <TextField label="Title" error={!!formState.errors.title} {...register("title")} />
        <Button type="submit">Add</Button>
      </form>
    </Container>
  );
}
