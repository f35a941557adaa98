import "reflect-metadata";
import { Readable } from "node:stream";
import { Body, Catch, Controller, HttpCode, Injectable, Module, Post } from "@nestjs/common";
import { StreamableFile, UseFilters, UseGuards, UseInterceptors } from "@nestjs/common";
import type { ArgumentsHost, CallHandler } from "@nestjs/common";
import { HttpAdapterHost } from "@nestjs/core";
import { tap } from "rxjs";
import { describeScope, fulfil, type Order } from "#app";
import { Orders, RequestScopeModule } from "../recipes/nest.js";

@Injectable()
class Guard {
  constructor(private readonly orders: Orders) {}
  canActivate() {
    this.orders.request.set("guard", this.orders.request.require("requestId"));
    return true;
  }
}

/** Fails a request whose guard wrote to another scope. */
@Injectable()
class Interceptor {
  constructor(private readonly orders: Orders) {}
  intercept(_: unknown, next: CallHandler) {
    const { require } = this.orders.request;
    const id = require("requestId");
    return next.handle().pipe(
      tap(() => {
        if (require("guard") !== id) throw new Error("crossed");
      }),
    );
  }
}

@Catch()
class Filter {
  constructor(private readonly host: HttpAdapterHost) {}
  catch(_: unknown, host: ArgumentsHost) {
    this.host.httpAdapter.reply(host.switchToHttp().getResponse(), { scope: describeScope() }, 500);
  }
}

@Controller()
@UseGuards(Guard)
@UseInterceptors(Interceptor)
@UseFilters(Filter)
class OrdersController {
  @Post()
  @HttpCode(200)
  async order(@Body() order: Order) {
    const result = await fulfil(order);
    return result instanceof ReadableStream
      ? new StreamableFile(Readable.fromWeb(result as any))
      : result;
  }
}

@Module({ imports: [RequestScopeModule], controllers: [OrdersController], providers: [Orders] })
export class AppModule {}
