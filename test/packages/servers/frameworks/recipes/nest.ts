import { Global, Inject, Injectable, Module } from "@nestjs/common";
import { HttpAdapterHost } from "@nestjs/core";
import { context } from "#app";
import { requestScope } from "keepctx/express";

@Global()
@Module({ providers: [{ provide: "context", useValue: context }], exports: ["context"] })
export class RequestScopeModule {
  constructor({ httpAdapter }: HttpAdapterHost) {
    httpAdapter?.use(requestScope(context));
  }
}

@Injectable()
export class Orders {
  constructor(@Inject("context") readonly request: typeof context) {}
}
